#include "solver/linear/helmholtz.hpp"

#include <cmath>

#include "solver/base/parallel.hpp"
#include "solver/linear/coarse_matrix.hpp"
#include "solver/linear/dense.hpp"

namespace brezza {
namespace {

constexpr int width = lanes_of<Single>;
constexpr int most_iterations = 400;
/// The cells' blocks bound the eigenvalues near 2.2; this weight damps those from 0.5 up evenly.
constexpr float smoothing_weight = 2 / (2.2F + 0.5F);

// The form on one cell of unit size along a line, with zero in its neighbours.
HelmholtzOperator::Modes line_modes(const Basis<double>& basis, int count, const HelmholtzForm& form) {
  const auto lifted = [&](int node, int j) {
    return (basis.lifts[0][node] * basis.end_values[0][j] - basis.lifts[1][node] * basis.end_values[1][j]) /
           2;
  };
  // In the central form the jump also lifts into the neighbour.
  const double penalty = (form.penalty + (form.compact ? 0 : 0.25)) * count * count;
  SmallMatrix matrix{count, count, std::vector<double>(count * count)};
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < count; ++j) {
      double sum = 0;
      for (const auto& ends : basis.end_values) sum += penalty * ends[i] * ends[j];
      for (int node = 0; node < count; ++node) {
        const auto& slopes = basis.derivative[node];
        sum += basis.weights[node] * ((slopes[i] + lifted(node, i)) * (slopes[j] + lifted(node, j)) -
                                      (form.compact ? lifted(node, i) * lifted(node, j) : 0));
      }
      matrix(i, j) = sum / std::sqrt(basis.weights[i] * basis.weights[j]);
    }
  }
  const Eigenpairs pairs = eigenpairs(matrix);
  HelmholtzOperator::Modes modes;
  for (int mode = 0; mode < count; ++mode) {
    modes.eigenvalues[mode] = static_cast<float>(pairs.values[mode]);
    for (int node = 0; node < count; ++node) {
      modes.analysis[mode][node] =
          static_cast<float>(pairs.vectors(node, mode) * std::sqrt(basis.weights[node]));
      modes.synthesis[node][mode] =
          static_cast<float>(pairs.vectors(node, mode) / std::sqrt(basis.weights[node]));
    }
  }
  return modes;
}

struct CoefficientSurvey {
  Real mass{};
  Single stiffness{};  ///< the largest ratio of diffusion to mass within a cell
  Single drift{};      ///< the largest ratio, either way, to the coarse level's coefficients

  void operator+=(const CoefficientSurvey& other) {
    mass += other.mass;
    stiffness = max(stiffness, other.stiffness);
    drift = max(drift, other.drift);
  }
};

struct SourceSurvey {
  Real integral{};
  Real square{};

  void operator+=(const SourceSurvey& other) {
    integral += other.integral;
    square += other.square;
  }
};

bool any_above(Single values, float limit) {
  for (int lane = 0; lane < width; ++lane) {
    if (values[lane] > limit) return true;
  }
  return false;
}

}  // namespace

Helmholtz::Helmholtz(LinearSpace& space, HelmholtzForm form, const FixedPart& fixed_part, Contact contact)
    : data_{space,
            form,
            line_modes(space.grid.basis, space.grid.degree + 1, form),
            LinearSpace::Vector(space.solution.size()),
            LinearSpace::Vector(space.solution.size()),
            LinearSpace::Vector(2 * space.batches),
            LinearSpace::Vector(space.exchange.slots().size()),
            LinearSpace::Vector(space.exchange.slots().size()),
            LinearSpace::Vector(space.exchange.slots().size())},
      operator_(HelmholtzOperator::create(data_)),
      cell_coefficients_(2 * space.batches),
      coarse_coefficients_(2 * space.batches) {
  set_boundaries(fixed_part, std::move(contact));
  if (space.thin_lines.exist) lines_.emplace(data_);
}

void Helmholtz::set_boundaries(const FixedPart& fixed_part, Contact contact) {
  contact_ = std::move(contact);
  data_.has_contact = static_cast<bool>(contact_);
  data_.contact.clear();
  has_fixed_face_ = false;
  for (std::size_t index = 0; index < data_.fixed.size(); ++index) {
    const FaceExchange::BoundarySlot& slot = data_.space.exchange.slots()[index];
    for (int lane = 0; lane < width; ++lane) {
      if (slot.boundary[lane] < 0) continue;
      const auto fixed = static_cast<float>(fixed_part(slot.batch * width + lane, slot.face));
      data_.fixed[index][lane] = fixed;
      data_.mirror[index][lane] = 1 - 2 * fixed;
      has_fixed_face_ = has_fixed_face_ || fixed > 0;
    }
  }
  has_fixed_face_ = ranks::any(has_fixed_face_);
  closed_ = !has_fixed_face_;
  coarse_level_.reset();
}

// In the compact form a conductance G acts in series with the penalty P, and fixes the part G / (G + P).
void Helmholtz::find_contacts(const Field& mass, const Field& diffusivity, double factor) {
  const Grid& grid = data_.space.grid;
  closed_ = !has_fixed_face_;
  for (std::size_t index = 0; index < data_.fixed.size(); ++index) {
    const FaceExchange::BoundarySlot& slot = data_.space.exchange.slots()[index];
    for (int lane = 0; lane < width; ++lane) {
      if (slot.boundary[lane] < 0 || data_.fixed[index][lane] > 0) continue;
      const int cell = slot.batch * width + lane;
      const std::size_t node = static_cast<std::size_t>(cell / lanes) * grid.nodes +
                               grid.nearest_node(slot.face, grid.face_points / 2);
      const double stiffness = factor * diffusivity[node][cell % lanes];
      double conductance = contact_(cell, slot.face) *
                           (data_.form.compact ? factor : std::sqrt(mass[node][cell % lanes] * stiffness));
      if (data_.form.compact) {
        const Real per_stiffness = grid.face_shape(cell / lanes, slot.face).penalty *
                                   data_.space.face_girth(cell / lanes, slot.face);
        const double penalty = 2 * data_.form.penalty * stiffness * per_stiffness[cell % lanes];
        const double part = conductance > 0 ? conductance / (conductance + penalty) : 0;
        data_.mirror[index][lane] = static_cast<float>(1 - 2 * part);
        conductance = part * penalty;
      }
      data_.contact[index][lane] = static_cast<float>(conductance / scale_);
      closed_ = closed_ && conductance == 0;
    }
  }
  closed_ = ranks::all(closed_);
}

void Helmholtz::set_coefficients(const Field& mass, const Field& diffusivity, double factor,
                                 double penalty_share) {
  data_.penalty_share = penalty_share;
  LinearSpace& space = data_.space;
  const Grid& grid = space.grid;
  scale_ = ranks::from(
      0, mass[0][0] * grid.jacobian(0, 0)[0] + factor * diffusivity[0][0] * space.conductance_unit);
  if (contact_) find_contacts(mass, diffusivity, factor);
  const double mass_scale = 1 / scale_;
  const double diffusivity_scale = factor * space.conductance_unit / scale_;
  // In a closed domain the constant is solved for apart. The coarse level then gives it the weight of the
  // smoothest other mode, which keeps single precision sufficient at any Mach number.
  const auto least_mass = static_cast<float>(closed_ ? 1 / (grid.length() * grid.length())
                                                     : 1e-6 / (grid.length() * grid.length()));
  const auto survey = parallel_sum<CoefficientSurvey>(
      space.batches, space.batch_weight(), [&](std::size_t batch, CoefficientSurvey& sums) {
        const int nodes = grid.nodes;
        std::array<Real, 2> cell_mass{};
        Single mean_mass{};
        Single mean_diffusivity{};
        for (int node = 0; node < nodes; ++node) {
          const std::size_t first = 2 * batch * nodes + node;
          const Real low = mass[first] * grid.jacobian(2 * batch, node);
          const Real high = mass[first + nodes] * grid.jacobian(2 * batch + 1, node);
          cell_mass = {cell_mass[0] + grid.node_weight(node) * low,
                       cell_mass[1] + grid.node_weight(node) * high};
          const Single a = narrow(mass_scale * low, mass_scale * high);
          const Single k =
              narrow(diffusivity_scale * diffusivity[first], diffusivity_scale * diffusivity[first + nodes]);
          data_.mass[batch * nodes + node] = a;
          data_.diffusivity[batch * nodes + node] = k;
          mean_mass += space.node_weights[node] * a;
          mean_diffusivity += space.node_weights[node] * k;
        }
        sums.mass +=
            cell_mass[0] * grid.shape(2 * batch).counted + cell_mass[1] * grid.shape(2 * batch + 1).counted;
        Single conductance{};
        for (int k = 0; k < grid.dimension; ++k)
          conductance += space.conductance_bound[batch * grid.dimension + k];
        sums.stiffness = max(mean_diffusivity * conductance / mean_mass, sums.stiffness);
        // The coarse level takes a contact for more mass in the cell beside it.
        for (std::size_t slot = space.exchange.first_slot(batch); slot < space.exchange.end_slot(batch);
             ++slot)
          mean_mass += data_.contact[slot];
        const std::array means{max(mean_mass, least_mass * mean_diffusivity * space.mean_jacobian[batch]),
                               mean_diffusivity};
        for (std::size_t which = 0; which < 2; ++which) {
          cell_coefficients_[2 * batch + which] = means[which];
          const Single ratio = means[which] / coarse_coefficients_[2 * batch + which];
          sums.drift = max(max(ratio, 1 / ratio) *
                               narrow(grid.shape(2 * batch).counted, grid.shape(2 * batch + 1).counted),
                           sums.drift);
        }
      });
  total_mass_ = lane_sum(survey.mass);
  operator_->bound_coefficients();
  // Where the mass term dominates, the cells' own blocks are preconditioner enough.
  needs_coarse_level_ = any_above(survey.stiffness * data_.modes.eigenvalues[0], 3);
  needs_lines_ = lines_ && needs_coarse_level_;
  if (needs_lines_) lines_->factorise();
  if (needs_coarse_level_ && (!coarse_level_ || any_above(survey.drift, 1.5F))) {
    std::swap(cell_coefficients_, coarse_coefficients_);
    update_coarse_level();
  }
}

void Helmholtz::update_coarse_level() {
  const PhaseTimes::Scope scope(data_.space.times, Work::multigrid_setup);
  coarse_level_.reset();
  coarse_level_.emplace(
      sum_of_parts(coarse_matrix(data_, coarse_coefficients_), data_.space.vertices.numbering));
}

void Helmholtz::correct_lines() {
  if (!needs_lines_) return;
  operator_->restrict_to_lines();
  lines_->solve(data_.space.line_moments, smoothing_weight, data_.space.line_values);
  operator_->add_from_lines();
}

void Helmholtz::correct_corners() {
  if (!coarse_level_) return;
  LinearSpace& space = data_.space;
  const Numbering& numbering = space.vertices.numbering;
  Single* all = ranks::are_several() ? space.vertex_values.packs() : nullptr;
  operator_->restrict_to_corners();
  space.from_corners.multiply(space.corners.data(), 1, nullptr,
                              all != nullptr ? all : coarse_level_->right_side());
  if (all != nullptr) {
    numbering.add_to_owners(scalars(all));
    std::copy_n(scalars(all), numbering.owned(), scalars(coarse_level_->right_side()));
  }
  coarse_level_->cycle();
  if (all != nullptr) {
    const float* own = scalars(coarse_level_->solution());
    std::ranges::copy(numbering.fetch(own), std::copy_n(own, numbering.owned(), scalars(all)));
  }
  space.to_corners.multiply(all != nullptr ? all : coarse_level_->solution(), 1, nullptr,
                            space.corners.data());
  operator_->add_from_corners();
}

double Helmholtz::precondition(float step) {
  if (!needs_coarse_level_) return operator_->start_correction(step, 1);
  operator_->start_correction(step, smoothing_weight);
  correct_lines();
  correct_corners();
  correct_lines();
  return operator_->smooth(smoothing_weight);
}

// The last step along `direction` is left for the caller to add.
int Helmholtz::iterate(double first_product, double enough, float& last_step) {
  double product = first_product;
  double memory = 0;
  for (int iteration = 1;; ++iteration) {
    const double curvature = operator_->new_direction(static_cast<float>(memory));
    last_step = curvature > 0 ? static_cast<float>(product / curvature) : 0;
    // The squared error falls about as it did in the last iteration, which saves a cycle spent only on
    // measuring.
    const double expected = iteration == 1 ? 0.05 : std::min(1.0, 1.5 * memory);
    if (last_step == 0 || expected * product <= enough || iteration == most_iterations) return iteration;
    const double next = precondition(last_step);
    memory = next / product;
    product = next;
    if (!(product > 0)) {
      last_step = 0;
      return iteration;
    }
  }
}

Helmholtz::Result Helmholtz::solve(const Field& right_side, Field& solution, const Tolerance& tolerance) {
  LinearSpace& space = data_.space;
  const Grid& grid = space.grid;
  const int nodes = grid.nodes;
  const auto source = parallel_sum<SourceSurvey>(
      grid.batches, grid.batch_weight(), [&](std::size_t batch, SourceSurvey& sums) {
        SourceSurvey cell;
        for (int node = 0; node < nodes; ++node) {
          const Real value = right_side[batch * nodes + node] * grid.jacobian(batch, node);
          cell += {grid.node_weight(node) * value, value * value};
        }
        sums += {cell.integral * grid.shape(batch).counted, cell.square};
      });
  const double unit = std::sqrt(lane_sum(source.square) / static_cast<double>(grid.total_nodes()));
  if (!std::isfinite(unit + total_mass_)) return {std::nan("")};
  if (unit == 0) return {};

  const double mean = closed_ ? lane_sum(source.integral) / total_mass_ : 0;
  parallel_for(space.batches, space.batch_weight(), [&](std::size_t batch) {
    const auto part = [&](std::size_t half, int node) {
      const Real value =
          right_side[(2 * batch + half) * nodes + node] * grid.jacobian(2 * batch + half, node) -
          mean * scale_ * widen(data_.mass[batch * nodes + node], static_cast<int>(half));
      return value * (grid.shape(2 * batch + half).counted * (1 / unit));
    };
    for (int node = 0; node < nodes; ++node) {
      space.residual[batch * nodes + node] = narrow(part(0, node), part(1, node));
      space.solution[batch * nodes + node] = Single{};
    }
  });

  const double energy_unit = unit * unit / scale_;
  const double product = precondition(0);
  Result result{std::sqrt(std::abs(product) * energy_unit + mean * mean * total_mass_)};
  if (!(result.size > tolerance.negligible)) return result;
  const double enough = std::max(tolerance.error * tolerance.error / energy_unit,
                                 tolerance.reduction * tolerance.reduction * product);
  float step = 0;
  if (product > 0) result.iterations = iterate(product, enough, step);

  const auto found = [&](std::size_t batch, int node) {
    return space.solution[batch * nodes + node] + step * space.direction[batch * nodes + node];
  };
  double offset = mean;
  if (closed_) {
    const Real moment =
        parallel_sum<Real>(space.batches, space.batch_weight(), [&](std::size_t batch, Real& sum) {
          Single cell{};
          for (int node = 0; node < nodes; ++node)
            cell += space.node_weights[node] * data_.mass[batch * nodes + node] * found(batch, node);
          sum += widen(cell, 0) + widen(cell, 1);
        });
    offset -= lane_sum(moment) * unit / total_mass_;
  }
  parallel_for(space.batches, space.batch_weight(), [&, factor = unit / scale_](std::size_t batch) {
    for (int node = 0; node < nodes; ++node) {
      const Single value = found(batch, node);
      for (int half = 0; half < 2; ++half)
        solution[(2 * batch + half) * nodes + node] = offset + factor * widen(value, half);
    }
  });
  grid.fill_repeats(solution.data(), 1);
  result.written = true;
  return result;
}

std::vector<double> Helmholtz::save() const {
  std::vector<double> saved;
  for (int cell = 0; coarse_level_ && cell < data_.space.grid.cell_count(); ++cell) {
    for (int which = 0; which < 2; ++which)
      saved.push_back(coarse_coefficients_[2 * (cell / width) + which][cell % width]);
  }
  return saved;
}

void Helmholtz::restore(const std::vector<double>& saved) {
  if (std::ssize(saved) != 2L * data_.space.grid.cell_count()) return;
  for (std::size_t index = 0; index < saved.size(); ++index) {
    coarse_coefficients_[2 * (index / 2 / width) + index % 2][index / 2 % width] =
        static_cast<float>(saved[index]);
  }
  update_coarse_level();
}

}  // namespace brezza
