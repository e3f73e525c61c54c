#include "solver/forest/mapping.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/text.hpp"

namespace brezza {
namespace {

using Matrices = std::array<const SmallMatrix*, 3>;

void apply(const Matrices& matrices, int dimension, const double* input, double* output) {
  apply_tensor_product(std::span(matrices.data(), dimension), input, output);
}

// tangents[k][i] holds dx_i/dxi_k at each point.
template <class Tangents>
double determinant(const Tangents& t, int dimension, int point) {
  if (dimension == 1) return t[0][0][point];
  if (dimension == 2) return t[0][0][point] * t[1][1][point] - t[0][1][point] * t[1][0][point];
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    const int m = (i + 1) % 3;
    const int l = (i + 2) % 3;
    sum += t[0][i][point] * (t[1][m][point] * t[2][l][point] - t[1][l][point] * t[2][m][point]);
  }
  return sum;
}

double tensor_weight(const Quadrature& rule, int dimension, int point) {
  const int count = static_cast<int>(rule.weights.size());
  double weight = 1;
  for (int k = 0; k < dimension; ++k, point /= count) weight *= rule.weights[point % count];
  return weight;
}

}  // namespace

Mapping::Mapping(const MeshSettings& settings)
    : settings_(settings),
      dimension_(settings.dimension),
      nodes_(integer_power(settings.degree + 1, dimension_)),
      gauss_(gauss_legendre(settings.degree + 1)),
      volume_rule_(gauss_legendre(settings.degree + 2)),
      lobatto_(lobatto_points(settings.degree + 1)),
      lobatto_derivatives_(lagrange_derivatives(lobatto_, lobatto_)) {
  for (int k = dimension_; k < 3; ++k) settings_.cells[k] = 1;
  if (settings.file) {
    sample_file(*settings.file);
  } else if (settings.map) {
    sample_map(*settings.map);
  } else if (settings.axisymmetric) {
    const auto coordinate = [](int k) {
      return Formula([k](const FormulaInputs& at) { return at.position[k]; }, false);
    };
    sample_map({coordinate(0), coordinate(1), coordinate(2)});
  }
}

Point Mapping::box_edges(const Leaf& leaf) const {
  Point edges{};
  for (int k = 0; k < dimension_; ++k) {
    edges[k] = (settings_.upper[k] - settings_.lower[k]) / settings_.cells[k] / (1 << leaf.level);
  }
  return edges;
}

std::array<int, 3> Mapping::box_place(int base) const {
  const auto& cells = settings_.cells;
  return {base % cells[0], base / cells[0] % cells[1], base / (cells[0] * cells[1])};
}

void Mapping::sample_map(const VectorFormula& map) {
  const int bases = settings_.cells[0] * settings_.cells[1] * settings_.cells[2];
  const int count = settings_.degree + 1;
  const Point edges = box_edges({});
  points_.resize(static_cast<std::size_t>(bases) * dimension_ * nodes_);
  for (int base = 0; base < bases; ++base) {
    const auto place = box_place(base);
    for (int node = 0; node < nodes_; ++node) {
      FormulaInputs inputs;
      for (int k = 0, rest = node; k < dimension_; ++k, rest /= count) {
        inputs.position[k] = settings_.lower[k] + edges[k] * (place[k] + lobatto_[rest % count]);
      }
      for (int i = 0; i < dimension_; ++i) {
        const double value = map[i](inputs);
        if (!std::isfinite(value)) {
          throw InputError(map[i].origin,
                           "is not a finite number at " + point_text(inputs.position, dimension_));
        }
        points_[(static_cast<std::size_t>(base) * dimension_ + i) * nodes_ + node] = value;
      }
    }
  }
}

void Mapping::sample_file(const CoarseMesh& mesh) {
  const SmallMatrix to_lobatto = lagrange_values(even_points(mesh.order() + 1), lobatto_);
  const int given = integer_power(to_lobatto.columns, dimension_);
  points_.resize(static_cast<std::size_t>(mesh.cell_count()) * dimension_ * nodes_);
  for (std::size_t base = 0; base < static_cast<std::size_t>(mesh.cell_count()); ++base) {
    for (int i = 0; i < dimension_; ++i) {
      LeafShape::Values values;
      for (int node = 0; node < given; ++node) values[node] = mesh.node(base, node)[i];
      apply({&to_lobatto, &to_lobatto, &to_lobatto}, dimension_, values.data(),
            &points_[(base * dimension_ + i) * nodes_]);
    }
  }
}

void Mapping::load_base(int base) {
  if (base == loaded_base_) return;
  loaded_base_ = base;
  auto& x = base_.position;
  for (int i = 0; i < dimension_; ++i) {
    const double* values = &points_[(static_cast<std::size_t>(base) * dimension_ + i) * nodes_];
    base_origin_[i] = values[0];
    for (int node = 0; node < nodes_; ++node) x[i][node] = values[node] - values[0];
  }
  const int count = settings_.degree + 1;
  const auto derivative = [&](const LeafShape::Values& values, int k) {
    LeafShape::Values result{};
    const int stride = integer_power(count, k);
    for (int node = 0; node < nodes_; ++node) {
      const int row = node / stride % count;
      for (int j = 0; j < count; ++j)
        result[node] += lobatto_derivatives_(row, j) * values[node + (j - row) * stride];
    }
    return result;
  };
  for (int k = 0; k < dimension_; ++k) {
    for (int i = 0; i < dimension_; ++i) {
      auto& metric = base_.metric[k][i];
      if (dimension_ == 1) {
        metric.fill(1);
      } else if (dimension_ == 2) {
        metric = derivative(x[1 - i], 1 - k);
        for (int node = 0; node < nodes_ && i != k; ++node) metric[node] = -metric[node];
      } else {
        // The curl form (Kopriva 2006): its divergence vanishes after interpolation too.
        const auto term = [&](int inner, int outer) {
          LeafShape::Values product = derivative(x[(i + 1) % 3], inner);
          for (int node = 0; node < nodes_; ++node) product[node] *= x[(i + 2) % 3][node];
          return derivative(product, outer);
        };
        metric = term((k + 1) % 3, (k + 2) % 3);
        const LeafShape::Values reverse = term((k + 2) % 3, (k + 1) % 3);
        for (int node = 0; node < nodes_; ++node) metric[node] -= reverse[node];
      }
    }
  }
}

const Mapping::Restriction& Mapping::restriction(int level, int index) {
  const auto [entry, is_new] = restrictions_.try_emplace({level, index});
  if (is_new) {
    const auto in_base = [&](std::vector<double> points) {
      for (double& point : points) point = (index + point) / (1 << level);
      return points;
    };
    const std::vector<double> nodes = in_base(gauss_.points);
    const std::vector<double> fine = in_base(volume_rule_.points);
    entry->second = {lagrange_values(lobatto_, nodes), lagrange_derivatives(lobatto_, nodes),
                     lagrange_derivatives(lobatto_, fine), lagrange_values(lobatto_, fine),
                     lagrange_values(lobatto_, in_base({0, 1}))};
  }
  return entry->second;
}

double Mapping::exact_volume(const std::array<const Restriction*, 3>& parts) const {
  std::array<std::array<std::array<double, 216>, 3>, 3> tangents{};
  for (int k = 0; k < 3; ++k) {
    Matrices matrices{&parts[0]->fine_values, &parts[1]->fine_values, &parts[2]->fine_values};
    matrices[k] = &parts[k]->fine_derivatives;
    for (int i = 0; i < 3; ++i) apply(matrices, 3, base_.position[i].data(), tangents[k][i].data());
  }
  double volume = 0;
  for (int point = 0; point < integer_power(settings_.degree + 2, 3); ++point) {
    volume += tensor_weight(volume_rule_, 3, point) * determinant(tangents, 3, point);
  }
  return volume;
}

void Mapping::evaluate_curved(const Leaf& leaf, LeafShape& shape) {
  load_base(leaf.base);
  std::array<const Restriction*, 3> parts{};
  Matrices values{};
  Matrices ends{};
  for (int k = 0; k < dimension_; ++k) {
    parts[k] = &restriction(leaf.level, leaf.index[k]);
    values[k] = &parts[k]->values;
    ends[k] = &parts[k]->ends;
  }
  const double shrink = 1.0 / (1 << leaf.level);
  const double area_shrink = std::pow(shrink, dimension_ - 1);
  std::array<std::array<LeafShape::Values, 3>, 3> tangents;
  std::array<std::array<double, 8>, 3> corners{};
  for (int i = 0; i < dimension_; ++i) {
    apply(values, dimension_, base_.position[i].data(), shape.position[i].data());
    apply(ends, dimension_, base_.position[i].data(), corners[i].data());
    for (int node = 0; node < nodes_; ++node) shape.position[i][node] += base_origin_[i];
    for (int k = 0; k < dimension_; ++k) {
      Matrices derivatives = values;
      derivatives[k] = &parts[k]->derivatives;
      apply(derivatives, dimension_, base_.position[i].data(), tangents[k][i].data());
      apply(values, dimension_, base_.metric[k][i].data(), shape.metric[k][i].data());
      for (int node = 0; node < nodes_; ++node) shape.metric[k][i][node] *= area_shrink;
    }
  }
  double volume = 0;
  for (int node = 0; node < nodes_; ++node) {
    shape.jacobian[node] = determinant(tangents, dimension_, node);
    volume += tensor_weight(gauss_, dimension_, node) * shape.jacobian[node];
  }
  // Children must fill their parent exactly, but in 3D the nodes' rule misses a map of degree 3 or more.
  const bool inexact =
      dimension_ == 3 && settings_.degree > 2 && (!settings_.file || settings_.file->order() > 2);
  const double scale = shrink * area_shrink * (inexact ? exact_volume(parts) / volume : 1);
  for (int node = 0; node < nodes_; ++node) shape.jacobian[node] *= scale;

  shape.diameter = 0;
  const int last = (1 << dimension_) - 1;
  for (int corner = 0; corner <= last / 2; ++corner) {
    Point diagonal{};
    for (int i = 0; i < dimension_; ++i) diagonal[i] = corners[i][last - corner] - corners[i][corner];
    shape.diameter = std::max(shape.diameter, std::sqrt(dot(diagonal, diagonal)));
  }
}

void Mapping::evaluate(const Leaf& leaf, LeafShape& shape) {
  if (is_curved()) return evaluate_curved(leaf, shape);
  const Point edges = box_edges(leaf);
  const auto place = box_place(leaf.base);
  const int count = settings_.degree + 1;
  for (int k = 0, stride = 1; k < dimension_; ++k, stride *= count) {
    const double before = static_cast<double>(place[k]) * (1 << leaf.level) + leaf.index[k];
    for (int node = 0; node < nodes_;) {
      for (const double point : gauss_.points) {
        const double position = settings_.lower[k] + edges[k] * (before + point);
        for (int i = 0; i < stride; ++i) shape.position[k][node++] = position;
      }
    }
  }
  shape.diameter = std::sqrt(dot(edges, edges));
}

}  // namespace brezza
