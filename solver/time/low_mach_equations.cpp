#include "solver/time/low_mach_equations.hpp"

#include "solver/terms/advection.hpp"

namespace brezza {

LowMachEquations::LowMachEquations(Discretisation& domain, SlotFlows* flows)
    : domain_(domain),
      flows_(flows),
      bound_(domain),
      volume_(domain.grid.make_field()),
      softness_(domain.grid.make_field()),
      compressibility_(domain.grid.make_field()),
      work_(domain.grid.make_field()) {}

void LowMachEquations::bound(Real* state, const Measures& measures, double time) {
  bound_.aim(*entropy_, FlowView::of(domain_, state), measures, time);
  bound_.apply(state);
}

// Viscosity cuts the response to a jump by 1 + theta nu k^2, with k^2 near 2 (r + 1)^4 / h^2.
void LowMachEquations::begin_step(const StageSetup& setup, const Real* state) {
  setup_ = setup;
  vented_mass_ = 0;
  penalty_ = {penalty_factor(domain_.settings.numerics) * penalty_share(setup) * setup.theta,
              2 * setup.theta * setup.measures.kinematic_viscosity};
  domain_.boundaries.follow(FlowView::of(domain_, state));
  entropy_->include(domain_.boundaries.extremes().entering_entropy);
}

Exchange LowMachEquations::explicit_rates(const Real* state, Real* rates) {
  const FlowView view = FlowView::of(domain_, state);
  // The step's own state is followed already.
  if (domain_.boundaries.time() != setup_.time) domain_.boundaries.follow_entering(view);
  evaluate_advection(domain_, {state, rates, penalty_, flows_});
  const Sources::Supply supplied =
      domain_.sources.add_rates(Sources::Form::pressure, domain_.boundaries.time(), view, rates);
  return advected_exchange(domain_, flows_).supply(periodic_work(domain_, state)).supply(supplied);
}

FlowView LowMachEquations::view_of(const Stage& stage) const {
  return unknowns() == Unknowns::state ? FlowView::of(domain_, stage.iterate)
                                       : FlowView{nullptr, stage.iterate};
}

// The known part has a pressure that sound has yet to even out, so it is judged at the first guess's.
void LowMachEquations::begin_stage(const Stage& stage, Real* iterate) {
  const FlowView view = view_of(stage);
  domain_.boundaries.follow({nullptr, view.pressure, view.pressure_components});
  bound_.aim(*entropy_, view, setup_.measures, setup_.time + setup_.size);
  bound_.apply(stage.known, view, softness_.data(), stiff_cells_.empty() ? nullptr : stiff_cells_.data());
  if (unknowns() == Unknowns::state) bound_.apply(iterate);
}

void LowMachEquations::keep_coefficients(std::size_t batch, const GasBatch& gas, Fault& fault) {
  const int nodes = domain_.grid.nodes;
  Real* volume = &volume_[batch * nodes];
  Real* softness = &softness_[batch * nodes];
  Real* compressibility = &compressibility_[batch * nodes];
  for (int node = 0; node < nodes; ++node) {
    volume[node] = 1 / gas.density[node];
    softness[node] = gas.energy_by_pressure[node] /
                     ((gas.energy[node] + gas.pressure[node]) * volume[node] - gas.energy_by_density[node]);
    compressibility[node] = softness[node] * volume[node];
  }
  fault.look(domain_.grid.rank, batch, nodes, gas,
             [&](int node) { return min(gas.density[node], min(gas.temperature[node], softness[node])); });
}

// Momentum has a total to keep only along periodic directions.
void LowMachEquations::close_totals(Real* rates) {
  const bool is_vented = domain_.boundaries.any(&BoundaryRule::gives_pressure);
  vented_mass_ = is_vented ? lane_sum(missing_.values[Layout::density]) : 0;
  for (int component = 0; component < domain_.layout.pressure(); ++component) {
    if (component == Layout::density ? is_vented
                                     : !domain_.settings.mesh.periodic[component - Layout::momentum(0)])
      continue;
    const double share = lane_sum(missing_.values[component]) / setup_.measures.mass;
    if (share == 0) continue;
    for_each_node(domain_,
                  [share, values = domain_.part(rates, 0, component), volume = volume_.data()](
                      std::size_t index, std::size_t entry) { values[entry] += share / volume[index]; });
  }
}

}  // namespace brezza
