#include "solver/terms/diffusion.hpp"
#include "solver/time/low_mach_equations.hpp"

namespace brezza {
namespace {

/// With diffusion, a sweep corrects the temperature, the velocity and the pressure in turn. Below, H is
/// c^2 d(rho e)/dp, so that heat is rho T ds = H (dp / c^2 - d(rho)).
class DiffusiveEquations final : public LowMachEquations {
 public:
  DiffusiveEquations(Discretisation& domain, SlotFlows* flows)
      : LowMachEquations(domain, flows),
        nodes_(domain.grid.nodes),
        pressure_(domain.layout.pressure() * nodes_),
        gas_(domain.grid),
        enthalpy_(domain.grid.make_field()),
        heat_capacity_(domain.grid.make_field()),
        mobility_(domain.grid.make_field()),
        correction_(domain.grid.make_field()) {
    stiff_cells_ = Buffer<Real>(domain.grid.batches);
  }

  Unknowns unknowns() const override { return Unknowns::state; }
  Exchange implicit_exchange() const override {
    Exchange exchange = diffused_exchange(domain_, flows_);
    exchange.add(1, vented());
    return exchange.supply(-unconverged_power_).supply(released_power_);
  }

  void begin_step(const StageSetup& setup, const Real* state) override {
    LowMachEquations::begin_step(setup, state);
    friction_ = 0;
  }

  Fault implicit_rates(const Real* state, Real* rates) override {
    const Fault fault = evaluate(state, state, rates);
    unconverged_power_ = 0;
    find_stiff_cells();
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      for (std::size_t at = entry + Layout::momentum(0) * nodes_; at < entry + pressure_; at += nodes_)
        rates[at] += state[at] * volume_[index] * rates[entry];
      rates[entry + pressure_] =
          (rates[entry] + rates[entry + pressure_] / enthalpy_[index]) / softness_[index];
    });
    allow_friction();
    return fault;
  }

  Fault correct(const Stage& stage, Sweep& sweep, Real* next) override {
    if (const Fault fault = evaluate(stage.iterate, stage.known, stage.rates); fault.found) return fault;
    const bool heated = correct_temperature(stage, sweep, next);
    const bool moved = correct_velocity(stage, sweep, next);
    if (moved) add_velocity_divergence(domain_, next, -setup_.theta, work_);
    correct_pressure(stage, sweep, heated, next);
    return {};
  }

  // Stiff terms would magnify the iteration's error, so the rates are those that give the iterate.
  void end_stage(const Stage& stage) override {
    unconverged_power_ = find_unconverged_power(stage);
    parallel_for(domain_.grid.batches * domain_.layout.components() * nodes_, 2,
                 [=, frequency = 1 / setup_.theta](std::size_t i) {
                   stage.rates[i] = frequency * (stage.iterate[i] - stage.known[i]);
                 });
    close_totals(stage.rates);
    allow_friction();
  }

 private:
  class Evaluation final : public ExpansionTask {
   public:
    Evaluation(DiffusiveEquations& equations, const Real* state, const Real* known, Real* rates)
        : equations_(equations), domain_(equations.domain_), state_(state), known_(known), rates_(rates) {}

    void move(std::size_t batch, const Real* gradient, Real* volume, Real* velocity,
              Fault& fault) const override {
      const int nodes = domain_.grid.nodes;
      GasBatch gas(domain_.law, nodes);
      domain_.evaluate_gas(batch, state_, gas);
      equations_.keep_coefficients(batch, gas, fault);
      equations_.gas_.fill(domain_, batch, gas);
      Real* heating = domain_.part(rates_, batch, domain_.layout.pressure());
      for (int node = 0; node < nodes; ++node) {
        const std::size_t index = batch * nodes + node;
        volume[node] = equations_.volume_[index];
        const Real enthalpy =
            (gas.energy[node] + gas.pressure[node]) * volume[node] - gas.energy_by_density[node];
        equations_.enthalpy_[index] = enthalpy;
        equations_.heat_capacity_[index] = -enthalpy / gas.temperature_by_density[node];
        heating[node] = Real{};
      }
      fault.look(domain_.grid.rank, batch, nodes, gas,
                 [&](int node) { return -gas.temperature_by_density[node]; });
      for (int k = 0; k < domain_.grid.dimension; ++k) {
        const Real* momentum = domain_.part(state_, batch, Layout::momentum(k));
        Real* rate = domain_.part(rates_, batch, Layout::momentum(k));
        for (int node = 0; node < nodes; ++node) {
          rate[node] = -gradient[k * nodes + node];
          velocity[k * nodes + node] = momentum[node] * volume[node];
        }
      }
    }

    void expand(std::size_t batch, Real* expansion, StateSums& sums) const override {
      const Grid& grid = domain_.grid;
      const Real* density = domain_.part(state_, batch, Layout::density);
      const Real* known = domain_.part(known_, batch, Layout::density);
      Real* rate = domain_.part(rates_, batch, Layout::density);
      const double frequency = 1 / equations_.setup_.theta;
      Real missing{};
      for (int node = 0; node < grid.nodes; ++node) {
        rate[node] = -expansion[node] * equations_.gas_.density[batch * grid.nodes + node];
        missing += grid.node_weight(node) * grid.jacobian(batch, node) *
                   (rate[node] - frequency * (density[node] - known[node]));
      }
      sums.values[Layout::density] += missing * grid.shape(batch).counted;
    }

   private:
    DiffusiveEquations& equations_;
    const Domain& domain_;
    const Real* state_;
    const Real* known_;
    Real* rates_;
  };

  // The last component of `rates` is left as the heating, and the momentum without its expansion.
  Fault evaluate(const Real* state, const Real* known, Real* rates) {
    const auto [fault, missing] = evaluate_expansion(domain_, FlowView::of(domain_, state), penalty_,
                                                     Evaluation(*this, state, known, rates), work_, flows_);
    missing_ = missing;
    if (fault.found) return fault;
    last_friction_ =
        evaluate_diffusion(domain_, {state, gas_, flows_, rates, 1, DiffusionTask::Energy::heating});
    released_power_ =
        domain_.sources.add_heat(domain_.boundaries.time(), FlowView::of(domain_, state), rates);
    return fault;
  }

  void find_stiff_cells() {
    const Grid& grid = domain_.grid;
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      Real diffusivity{};
      Real wave_number{};
      for (std::size_t index = batch * nodes_; index < (batch + 1) * nodes_; ++index)
        diffusivity = max(gas_.conductivity[index] / heat_capacity_[index], diffusivity);
      for (int face = 0; face < 2 * grid.dimension; ++face)
        wave_number = max(grid.face_shape(batch, face).inverse_width, wave_number);
      stiff_cells_[batch] =
          setup_.theta * diffusivity * wave_number * wave_number > 1 ? broadcast(1) : Real{};
    });
  }

  // The range of entropy grows by the step times the fastest rise that its stages have seen.
  void allow_friction() {
    if (!(last_friction_ > friction_)) return;
    entropy_->most = std::min(Interval::endless, entropy_->most + setup_.size * (last_friction_ - friction_));
    friction_ = last_friction_;
  }

  Real expansivity(std::size_t index) const {
    return heat_capacity_[index] * volume_[index] / enthalpy_[index];
  }

  // How much more compressible the fluid is at constant temperature than at constant entropy.
  Real thermal_compressibility(std::size_t index) const {
    return expansivity(index) * gas_.temperature[index] * volume_[index] / enthalpy_[index];
  }

  Real defect(const Stage& stage, std::size_t entry) const {
    return stage.known[entry] - stage.iterate[entry] + setup_.theta * stage.rates[entry];
  }

  Real heat_defect(const Stage& stage, std::size_t index, std::size_t entry) const {
    const Real rise = stage.known[entry + pressure_] - stage.iterate[entry + pressure_];
    return enthalpy_[index] * (rise * softness_[index] - (stage.known[entry] - stage.iterate[entry])) +
           setup_.theta * stage.rates[entry + pressure_];
  }

  Real momentum_defect(const Stage& stage, std::size_t index, std::size_t entry, int direction) const {
    const std::size_t at = entry + Layout::momentum(direction) * nodes_;
    return defect(stage, at) +
           stage.iterate[at] * volume_[index] * (stage.iterate[entry] - stage.known[entry]);
  }

  // In thin cells, an error that is negligible in the iterate is not so in a wall's heat flow or work. Those
  // are right once they include what the stage's equations leave over.
  double find_unconverged_power(const Stage& stage) const {
    const Grid& grid = domain_.grid;
    const bool heats = domain_.boundaries.any(&BoundaryRule::holds_temperature);
    const int directions = domain_.boundaries.extremes().speed > 0 ? grid.dimension : 0;
    if (!heats && directions == 0) return 0;
    return lane_sum(parallel_sum<Real>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Real& sum) {
      for (int node = 0; node < grid.nodes; ++node) {
        const std::size_t index = batch * nodes_ + node;
        const std::size_t entry = batch * domain_.layout.components() * nodes_ + node;
        Real energy = heats ? heat_defect(stage, index, entry) : Real{};
        for (int k = 0; k < directions; ++k)
          energy += stage.iterate[entry + Layout::momentum(k) * nodes_] * volume_[index] *
                    momentum_defect(stage, index, entry, k);
        sum += grid.volume(batch, node) * energy / setup_.theta;
      }
    }));
  }

  // (rho cp - theta div k grad) dT = the defect of heat, and the density follows at constant pressure. This
  // leaves that change in `change`, and what remains of the mass's relative defect in the work field.
  bool correct_temperature(const Stage& stage, Sweep& sweep, Real* change) {
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      correction_[index] = heat_defect(stage, index, entry);
    });
    const bool changed = sweep.solve_temperature({heat_capacity_, gas_.conductivity}, correction_);
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      // Far from the solution, the linear step could empty a node.
      const Real most = 0.5 * gas_.density[index];
      change[entry] =
          changed ? max(-most, min(-correction_[index] * heat_capacity_[index] / enthalpy_[index], most))
                  : Real{};
      work_[index] = (defect(stage, entry) - change[entry]) * volume_[index];
    });
    if (sweep.is_first()) find_wall_compressibility(sweep);
    return changed;
  }

  // Beside a wall at a given temperature, fluid is compressed at that temperature, and so yields cp / cv
  // times as much. Near the critical point that layer can yield more than all the rest. With psi the rise of
  // T for a unit of pressure, (rho cp - theta div k grad) psi = beta T, the compressibility gains beta (psi_s
  // - psi).
  void find_wall_compressibility(Sweep& sweep) {
    const Measures& measures = setup_.measures;
    const double layer = std::sqrt(setup_.theta * measures.diffusivity) / domain_.grid.least_extent();
    has_yielding_walls_ = domain_.boundaries.any(&BoundaryRule::holds_temperature) &&
                          (measures.heat_capacity_ratio - 1) * std::min(1.0, 2 * layer) > 0.2;
    if (!has_yielding_walls_) return;
    if (wall_compressibility_.empty()) wall_compressibility_ = domain_.grid.make_field();
    for_each_node(domain_, [=, this](std::size_t index, std::size_t) {
      correction_[index] = expansivity(index) * gas_.temperature[index];
    });
    sweep.solve_temperature_again(correction_, 0.02 / measures.heat_capacity_ratio);
    for_each_node(domain_, [=, this](std::size_t index, std::size_t) {
      wall_compressibility_[index] =
          max(thermal_compressibility(index) - expansivity(index) * correction_[index],
              -0.5 * compressibility_[index]);
    });
  }

  // (rho - theta div mu grad) du = the defect of momentum. This leaves du in `change`.
  bool correct_velocity(const Stage& stage, Sweep& sweep, Real* change) {
    const auto defect = [=, this](std::size_t index, std::size_t entry, int k) {
      return momentum_defect(stage, index, entry, k);
    };
    return sweep.solve_velocity(domain_, {gas_.density, gas_.viscosity}, defect, correction_, change);
  }

  // Heat in a closed domain raises its mean pressure. That counts even where it is too little to count as
  // sound.
  void correct_mean_pressure() {
    const Grid& grid = domain_.grid;
    const auto sums = parallel_sum<
        Sums<2>>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Sums<2>& sum) {
      for (int node = 0; node < grid.nodes; ++node) {
        const Real volume = grid.volume(batch, node);
        sum += {{volume * work_[batch * nodes_ + node], volume * compressibility_[batch * nodes_ + node]}};
      }
    });
    const Real rise = broadcast(lane_sum(sums.values[0]) / lane_sum(sums.values[1]));
    for_each_node(domain_, [=, this](std::size_t index, std::size_t) {
      correction_[index] = rise;
      work_[index] = compressibility_[index] * rise;
    });
  }

  // (1 / (rho c^2) - theta^2 div (1 / rho) grad) dp = the work field; then dm = -theta grad dp. On entry
  // `next` holds the changes of density and velocity so far.
  void correct_pressure(const Stage& stage, Sweep& sweep, bool heated, Real* next) {
    const double frequency = 1 / setup_.theta;
    // Heat leaks from a crest of pressure, which then yields as if the fluid were lighter.
    for_each_node(domain_, [=, this](std::size_t index, std::size_t) {
      if (has_yielding_walls_) compressibility_[index] += wall_compressibility_[index];
      mobility_[index] = volume_[index] + frequency * thermal_compressibility(index) *
                                              gas_.conductivity[index] / heat_capacity_[index];
    });
    const bool solved =
        sweep.solve_pressure({compressibility_, mobility_, penalty_share(setup_)}, work_, correction_);
    const bool changed = solved || (heated && domain_.boundaries.is_closed());
    if (changed && !solved) correct_mean_pressure();
    for_each_node(domain_, [=, this](std::size_t index, std::size_t entry) {
      Real rise{};
      Real density_change = next[entry];
      if (changed) {
        // The pressure must also overcome the normal stress (4/3) mu div du (Cahouet and Chabard 1988). The
        // pressure equation itself gives that divergence. It counts in waves so short that they are
        // isothermal.
        const Real stress = 4.0 / 3 * frequency * gas_.viscosity[index];
        const Real isothermal = softness_[index] * volume_[index] + thermal_compressibility(index);
        const Real compression = compressibility_[index] * correction_[index];
        const Real viscous_rise = stress * (work_[index] - compression) / (1 + stress * isothermal);
        rise = correction_[index] + viscous_rise;
        density_change += gas_.density[index] * (compression + isothermal * viscous_rise);
      }
      for (int k = 0; k < domain_.grid.dimension; ++k) {
        const std::size_t at = entry + Layout::momentum(k) * nodes_;
        next[at] = stage.iterate[at] +
                   (gas_.density[index] * next[at] + stage.iterate[at] * volume_[index] * density_change);
      }
      next[entry] = stage.iterate[entry] + density_change;
      next[entry + pressure_] = stage.iterate[entry + pressure_] + rise;
    });
    if (solved) add_pressure_gradient(domain_, correction_, -setup_.theta, next);
  }

  const std::size_t nodes_;
  const std::size_t pressure_;  ///< from a node's density to its pressure, in a state
  TransportFields gas_;
  Field enthalpy_;       ///< H
  Field heat_capacity_;  ///< rho cp
  Field mobility_;       ///< of the pressure equation
  Field correction_;
  Field wall_compressibility_;
  bool has_yielding_walls_ = false;
  double unconverged_power_ = 0;
  double released_power_ = 0;
  double last_friction_ = 0;
  double friction_ = 0;
};

}  // namespace

std::unique_ptr<LowMachEquations> make_diffusive_equations(Discretisation& domain, SlotFlows* flows) {
  return std::make_unique<DiffusiveEquations>(domain, flows);
}

}  // namespace brezza
