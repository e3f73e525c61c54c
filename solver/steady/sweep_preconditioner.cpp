#include "solver/steady/preconditioner.hpp"
#include "solver/terms/expansion.hpp"
#include "solver/time/sweep.hpp"

namespace brezza {
namespace {

/// The implicit terms of a stage of length theta stand for the whole Jacobian (Tuckerman 1989). Theta is a
/// time in which the flow moves, so that 1 / theta takes the place of advection.
class SweepPreconditioner final : public Preconditioner {
 public:
  SweepPreconditioner(Workshop& workshop, const SteadyRates& rates, ScaledSystem& system)
      : workshop_(workshop),
        domain_(workshop.domain),
        grid_(domain_.grid),
        rates_(rates),
        system_(system),
        values_(system.make_vector()),
        change_(domain_.make_state()) {
    for (Field* field : {&volume_, &compressibility_, &work_, &squeeze_}) *field = grid_.make_field();
  }

  void linearise() override {}
  double linearising_cost() const override { return 0; }
  int most_iterations() const override { return 250; }
  int krylov_size() const override { return 25; }

  void prepare() override {
    double frequency = 0;
    for (std::size_t batch = 0; batch < grid_.batches; ++batch)
      frequency += lane_sum(system_.frequency(batch) * grid_.shape(batch).counted) / grid_.cell_count();
    theta_ = 1 / (frequency + 2 * system_.scales().speed / grid_.least_extent());
    for_each_node(domain_, [this](std::size_t index, std::size_t) {
      volume_[index] = 1 / rates_.gas().density[index];
      compressibility_[index] = theta_ * system_.pressure_yield(index / grid_.nodes);
    });
    is_prepared_ = false;
  }

  void apply(Real* vector) override {
    const PhaseTimes::Scope scope(domain_.times, Work::preconditioner);
    system_.to_rates(vector, values_);
    // The second sweep of a stage is the one that keeps the solvers' coefficients.
    Sweep sweep(workshop_.corrections(), domain_.times, theta_, std::exchange(is_prepared_, true) ? 1 : 0,
                {});
    sweep.reduction = 0.1;
    correct_density(sweep);
    correct_velocity(sweep);
    correct_pressure(sweep);
    for (int component = domain_.layout.components(); component < system_.components(); ++component)
      for_each_node(domain_, [&](std::size_t index, std::size_t) { value(index, component) *= theta_; });
    system_.from_changes(values_, vector);
  }

 private:
  Real& value(std::size_t index, int component) {
    return values_[(index / grid_.nodes * system_.components() + component) * grid_.nodes +
                   index % grid_.nodes];
  }

  void correct_density(Sweep& sweep) {
    const TransportFields& gas = rates_.gas();
    for_each_node(domain_, [&](std::size_t index, std::size_t) {
      work_[index] = theta_ * value(index, Layout::density) * gas.density[index] * rates_.enthalpy()[index];
    });
    const bool solved =
        domain_.diffusive && sweep.solve_temperature({rates_.heat_capacity(), gas.conductivity}, work_);
    for_each_node(domain_, [&](std::size_t index, std::size_t) {
      Real& density = value(index, Layout::density);
      density = solved ? work_[index] * rates_.heat_capacity()[index] / rates_.enthalpy()[index]
                       : theta_ * density * gas.density[index];
      squeeze_[index] = theta_ * value(index, domain_.layout.pressure());
    });
  }

  void correct_velocity(Sweep& sweep) {
    const TransportFields& gas = rates_.gas();
    const auto push = [&](std::size_t index, std::size_t, int k) {
      return theta_ * gas.density[index] * value(index, Layout::momentum(k));
    };
    if (domain_.diffusive) {
      sweep.solve_velocity(domain_, {gas.density, gas.viscosity}, push, work_, change_.data());
    } else {
      for_each_node(domain_, [&](std::size_t index, std::size_t entry) {
        for (int k = 0; k < grid_.dimension; ++k)
          change_[entry + static_cast<std::size_t>(Layout::momentum(k)) * grid_.nodes] =
              push(index, entry, k) * volume_[index];
      });
    }
    add_velocity_divergence(domain_, change_.data(), -theta_, squeeze_);
  }

  // The pressure must also overcome the normal stress (Cahouet and Chabard 1988).
  void correct_pressure(Sweep& sweep) {
    const TransportFields& gas = rates_.gas();
    const std::size_t nodes = grid_.nodes;
    if (!sweep.solve_pressure({compressibility_, volume_}, squeeze_, work_)) work_.clear();
    for_each_node(domain_, [&](std::size_t index, std::size_t entry) {
      for (int k = 0; k < grid_.dimension; ++k)
        change_[entry + Layout::momentum(k) * nodes] *= gas.density[index];
    });
    add_pressure_gradient(domain_, work_, -theta_, change_.data());
    for_each_node(domain_, [&](std::size_t index, std::size_t entry) {
      const Real rise = work_[index] + 4.0 / 3 * gas.viscosity[index] / theta_ *
                                           (squeeze_[index] - compressibility_[index] * work_[index]);
      value(index, domain_.layout.pressure()) = rise;
      value(index, Layout::density) += gas.density[index] * rise / rates_.stiffness()[index];
      for (int k = 0; k < grid_.dimension; ++k)
        value(index, Layout::momentum(k)) = change_[entry + Layout::momentum(k) * nodes] * volume_[index];
    });
  }

  Workshop& workshop_;
  Discretisation& domain_;
  const Grid& grid_;
  const SteadyRates& rates_;
  ScaledSystem& system_;
  double theta_ = 0;
  bool is_prepared_ = false;
  Field values_;  ///< the rates, which turn into the changes
  Field change_;  ///< of the velocity, where a state has its momentum
  Field volume_;
  Field compressibility_;
  Field work_;
  Field squeeze_;  ///< the relative change of volume that the pressure must make
};

}  // namespace

std::unique_ptr<Preconditioner> make_sweep_preconditioner(Workshop& workshop, const SteadyRates& rates,
                                                          ScaledSystem& system) {
  return std::make_unique<SweepPreconditioner>(workshop, rates, system);
}

}  // namespace brezza
