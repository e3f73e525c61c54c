#include "solver/linear/helmholtz_operator.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

/// Lanes are summed in single precision only over one chunk.
struct DotProduct {
  Single lanes{};
  double total = 0;

  void operator+=(const DotProduct& chunk) { total += chunk.total + lane_sum(chunk.lanes); }
};

template <class E>
class Kernels final : public HelmholtzOperator {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  static constexpr int dimension = E::dimension;
  static constexpr int corners = 1 << dimension;

 public:
  explicit Kernels(Data& data) : data_(data), space_(data.space) {
    for (int node = 0; node < E::nodes; ++node) {
      weights_[node] = space_.node_weights[node];
      for (int k = 0; k < dimension; ++k)
        eigenvalues_[node][k] = data.modes.eigenvalues[node / E::stride(k) % E::count];
      for (int corner = 0; corner < corners; ++corner) {
        hats_[node][corner] = 1;
        for (int k = 0; k < dimension; ++k) {
          const float x = E::basis().points[node / E::stride(k) % E::count];
          hats_[node][corner] *= ((corner >> k) & 1) != 0 ? x : 1 - x;
        }
      }
    }
  }

  void bound_coefficients() override {
    for_each_batch([this](std::size_t batch) {
      Single mass{};
      Single diffusivity{};
      for (int node = 0; node < E::nodes; ++node) {
        mass = max(mass, nodal(data_.mass, batch)[node]);
        diffusivity = max(diffusivity, nodal(data_.diffusivity, batch)[node]);
      }
      data_.bounds[2 * batch] = mass;
      data_.bounds[2 * batch + 1] = diffusivity;
      for (auto& face : faces(space_.values, batch)) face.fill(diffusivity);
    });
    share(space_.values);
    // A face couples with the mean of both sides' k, which may be far above the cell's own.
    for_each_batch([this](std::size_t batch) {
      Faces outer;
      space_.exchange.template gather<E, 1, 0>(batch, space_.values.data(), &outer);
      const Single own = data_.bounds[2 * batch + 1];
      Single largest = own;
      for (const auto& face : outer) {
        for (const Single value : face) largest = max(largest, value);
      }
      data_.bounds[2 * batch + 1] = 0.5F * (own + largest);
    });
  }

  double start_correction(float step, float weight) override {
    return dot_product([=, this](std::size_t batch, Single& sum) {
      Nodal& residual = nodal(space_.residual, batch);
      Nodal& correction = nodal(space_.correction, batch);
      if (step != 0) {
        Nodal& solution = nodal(space_.solution, batch);
#pragma GCC unroll 4
        for (int node = 0; node < E::nodes; ++node) {
          solution[node] += step * nodal(space_.direction, batch)[node];
          residual[node] -= step * nodal(space_.image, batch)[node];
        }
      }
      Nodal change = residual;
      solve_block(batch, weight, change);
      correction = change;
      finish(batch, change, residual, sum);
    });
  }

  double smooth(float weight) override {
    begin_product(space_.correction);
    return dot_product([=, this](std::size_t batch, Single& sum) {
      Nodal change;
      defect(batch, change);
      solve_block(batch, weight, change);
      Nodal& correction = nodal(space_.correction, batch);
#pragma GCC unroll 4
      for (int node = 0; node < E::nodes; ++node) correction[node] += change[node];
      finish(batch, correction, nodal(space_.residual, batch), sum);
    });
  }

  void restrict_to_corners() override {
    begin_product(space_.correction);
    for_each_batch([this](std::size_t batch) {
      Nodal remainder;
      defect(batch, remainder);
      std::array<Single, corners> moments{};
      for (int node = 0; node < E::nodes; ++node) {
        const Single weighted = weights_[node] * remainder[node];
#pragma GCC unroll 8
        for (int corner = 0; corner < corners; ++corner) moments[corner] += hats_[node][corner] * weighted;
      }
      block_at<std::array<Single, corners>>(space_.corners.data(), batch) = moments;
    });
  }

  void add_from_corners() override {
    for_each_batch([this](std::size_t batch) {
      const auto values = block_at<std::array<Single, corners>>(space_.corners.data(), batch);
      Nodal& correction = nodal(space_.correction, batch);
      for (int node = 0; node < E::nodes; ++node) {
        Single sum{};
#pragma GCC unroll 8
        for (int corner = 0; corner < corners; ++corner) sum += hats_[node][corner] * values[corner];
        correction[node] += sum;
      }
      E::trace(correction, faces(space_.values, batch));
    });
  }

  void restrict_to_lines() override {
    begin_product(space_.correction);
    for_each_batch([this](std::size_t batch) {
      Nodal remainder;
      defect(batch, remainder);
      Faces& moments = faces(space_.line_moments, batch);
      unrolled<dimension>([&](auto k) {
        if (!space_.thin_lines.uses_direction[k]) return;
        for (int point = 0; point < E::face_points; ++point) {
          Single sum{};
          Single upper{};
          for (int i = 0; i < E::count; ++i) {
            const Single weighted =
                E::basis().weights[i] * remainder[E::line_start(k, point) + i * E::stride(k)];
            sum += weighted;
            upper += E::basis().points[i] * weighted;
          }
          moments[2 * k][point] = sum - upper;
          moments[2 * k + 1][point] = upper;
        }
        for (int side = 0; side < 2; ++side) transform_face(data_.modes.analysis, moments[2 * k + side]);
      });
    });
  }

  void add_from_lines() override {
    for_each_batch([this](std::size_t batch) {
      Nodal& correction = nodal(space_.correction, batch);
      unrolled<dimension>([&](auto k) {
        if (!space_.thin_lines.uses_direction[k]) return;
        std::array ends{faces(space_.line_values, batch)[2 * k], faces(space_.line_values, batch)[2 * k + 1]};
        for (auto& end : ends) transform_face(data_.modes.synthesis, end);
        for (int point = 0; point < E::face_points; ++point) {
          for (int i = 0; i < E::count; ++i) {
            correction[E::line_start(k, point) + i * E::stride(k)] +=
                ends[0][point] + E::basis().points[i] * (ends[1][point] - ends[0][point]);
          }
        }
      });
      E::trace(correction, faces(space_.values, batch));
    });
  }

  double new_direction(float memory) override {
    if (memory == 0) {
      std::swap(space_.direction, space_.correction);
    } else {
      for_each_batch([=, this](std::size_t batch) {
        Nodal& direction = nodal(space_.direction, batch);
#pragma GCC unroll 4
        for (int node = 0; node < E::nodes; ++node) {
          direction[node] = nodal(space_.correction, batch)[node] + memory * direction[node];
        }
        E::trace(direction, faces(space_.values, batch));
      });
    }
    begin_product(space_.direction);
    return dot_product([this](std::size_t batch, Single& sum) {
      Nodal& image = nodal(space_.image, batch);
      add_face_fluxes<E, 1>(space_.exchange, batch, space_.fluxes.data(), &image);
      accumulate(image, nodal(space_.direction, batch), sum);
    });
  }

 private:
  static Nodal& nodal(LinearSpace::Vector& vector, std::size_t batch) {
    return block_at<Nodal>(vector.data(), batch);
  }
  static Faces& faces(LinearSpace::Vector& vector, std::size_t batch) {
    return block_at<Faces>(vector.data(), batch);
  }

  void share(LinearSpace::Vector& published) const {
    space_.exchange.template share<E, 1>(published.data());
  }

  template <class Body>
  void for_each_batch(const Body& body) {
    parallel_for(space_.batches, space_.batch_weight(), body);
  }

  template <class Body>
  double dot_product(const Body& body) {
    return parallel_sum<DotProduct>(space_.batches, space_.batch_weight(),
                                    [body](std::size_t batch, DotProduct& sum) { body(batch, sum.lanes); })
        .total;
  }

  void accumulate(const Nodal& first, const Nodal& second, Single& sum) const {
    Single cell{};
#pragma GCC unroll 4
    for (int node = 0; node < E::nodes; ++node) cell += weights_[node] * first[node] * second[node];
    sum += cell;
  }

  void finish(std::size_t batch, const Nodal& correction, const Nodal& residual, Single& sum) {
    E::trace(correction, faces(space_.values, batch));
    accumulate(correction, residual, sum);
  }

  static void transform_face(const Basis<float>::Matrix& matrix, typename E::Face& face) {
    if constexpr (dimension > 1) Element<Single, dimension - 1, E::count>::transform(matrix, face);
  }

  void solve_block(std::size_t batch, float weight, Nodal& values) const {
    const Single mass = data_.bounds[2 * batch];
    std::array<Single, dimension> stiffness;
    for (int k = 0; k < dimension; ++k) {
      stiffness[k] = data_.bounds[2 * batch + 1] * space_.conductance_bound[batch * dimension + k];
    }
    E::transform(data_.modes.analysis, values);
#pragma GCC unroll 4
    for (int node = 0; node < E::nodes; ++node) {
      Single eigenvalue = mass;
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) eigenvalue += stiffness[k] * eigenvalues_[node][k];
      values[node] *= weight / eigenvalue;
    }
    E::transform(data_.modes.synthesis, values);
  }

  void defect(std::size_t batch, Nodal& result) {
    result = nodal(space_.image, batch);
    add_face_fluxes<E, 1>(space_.exchange, batch, space_.fluxes.data(), &result);
#pragma GCC unroll 4
    for (int node = 0; node < E::nodes; ++node)
      result[node] = nodal(space_.residual, batch)[node] - result[node];
  }

  // flux = -k C gradient; they may be the same array.
  void conduct(std::size_t batch, const Vector& gradient, Vector& flux) {
    const Nodal& diffusivity = nodal(data_.diffusivity, batch);
    if (!space_.grid.curved) {
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) {
        const Single conductance = -space_.conductance[batch * dimension + k];
#pragma GCC unroll 4
        for (int node = 0; node < E::nodes; ++node)
          flux[k][node] = conductance * diffusivity[node] * gradient[k][node];
      }
      return;
    }
    const Nodal* conductance = &nodal(space_.conductance, batch * (dimension * (dimension + 1) / 2));
    for (int node = 0; node < E::nodes; ++node) {
      std::array<Single, dimension> sums{};
#pragma GCC unroll 9
      for (int entry = 0; entry < dimension * dimension; ++entry) {
        const int k = entry / dimension;
        const int l = entry % dimension;
        sums[k] += conductance[LinearSpace::pair_index(dimension, k, l)][node] * gradient[l][node];
      }
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) flux[k][node] = -diffusivity[node] * sums[k];
    }
  }

  // Leaves the volume terms of A x in `image`, and publishes the face fluxes.
  void begin_product(LinearSpace::Vector& vector) {
    share(space_.values);
    for_each_batch([this, packs = vector.data()](std::size_t batch) {
      const FaceExchange& exchange = space_.exchange;
      const Nodal& x = block_at<Nodal>(packs, batch);
      const Faces& own = faces(space_.values, batch);
      Faces change;  // from the own face value to the mean of both sides
      exchange.gather<E, 1, 0>(batch, space_.values.data(), &change);
      for (std::size_t slot = exchange.first_slot(batch); slot < exchange.end_slot(batch); ++slot) {
        const int face = exchange.slots()[slot].face;
        for (int point = 0; point < E::face_points; ++point)
          change[face][point] += data_.mirror[slot] * own[face][point];
      }
      halve_jumps(own, change);

      const Girths<E> girths(space_.grid.axisymmetric ? space_.girths.data() : nullptr, batch);
      Vector gradient;
      Vector flux;
      Faces outward;
      E::gradient(x, gradient);
      if (data_.form.compact) {
        conduct(batch, gradient, flux);
        girths.outward_trace(flux, outward);
      }
      girths.lift_gradient(change, gradient);
      conduct(batch, gradient, flux);
      if (!data_.form.compact) girths.outward_trace(flux, outward);
      for (std::size_t slot = exchange.first_slot(batch); slot < exchange.end_slot(batch); ++slot) {
        for (Single& value : outward[exchange.slots()[slot].face]) value *= 1 - data_.mirror[slot];
        for (int point = 0; data_.has_contact && !data_.form.compact && point < E::face_points; ++point)
          outward[exchange.slots()[slot].face][point] +=
              2 * data_.contact[slot] * own[exchange.slots()[slot].face][point];
      }
      girths.weigh(change);

      const Nodal& diffusivity = nodal(data_.diffusivity, batch);
      const auto penalty_factor = static_cast<float>(2 * data_.form.penalty * data_.penalty_share);
      Faces& published = faces(space_.fluxes, batch);
#pragma GCC unroll 6
      for (int face = 0; face < E::faces; ++face) {
        const Single penalty = penalty_factor * space_.penalty[batch * E::faces + face];
#pragma GCC unroll 2
        for (int point = 0; point < E::face_points; ++point) {
          published[face][point] = 0.5F * outward[face][point] -
                                   penalty * diffusivity[E::nearest_node(face, point)] * change[face][point];
        }
      }
      Nodal result;
      E::weak_divergence(flux, result);
      Nodal& image = nodal(space_.image, batch);
#pragma GCC unroll 4
      for (int node = 0; node < E::nodes; ++node)
        image[node] = result[node] + nodal(data_.mass, batch)[node] * x[node];
    });
    share(space_.fluxes);
  }

  Data& data_;
  LinearSpace& space_;
  std::array<float, E::nodes> weights_{};
  std::array<std::array<float, dimension>, E::nodes> eigenvalues_{};
  std::array<std::array<float, corners>, E::nodes> hats_{};
};

}  // namespace

std::unique_ptr<HelmholtzOperator> HelmholtzOperator::create(Data& data) {
  const Grid& grid = data.space.grid;
  return with_element<Single>(
      grid.dimension, grid.degree,
      [&]<class E>(E) -> std::unique_ptr<HelmholtzOperator> { return std::make_unique<Kernels<E>>(data); });
}

}  // namespace brezza
