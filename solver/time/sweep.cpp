#include "solver/time/sweep.hpp"

#include "solver/base/parallel.hpp"
#include "solver/flow/acoustics.hpp"
#include "solver/flow/diffusion.hpp"

namespace brezza {

Sweep::Sweep(Domain& domain, Corrections& corrections, ImplicitPart part)
    : domain_(domain),
      corrections_(corrections),
      part_(part),
      energy_defect_(domain.grid.make_field()),
      correction_(domain.grid.make_field(part == ImplicitPart::sound ? 0 : 1)) {}

// Viscosity cuts the response of a jump by 1 + theta nu k^2, with k^2 near 2 (r + 1)^4 / h^2.
double Sweep::viscous_length_squared() const {
  return part_ == ImplicitPart::sound ? 0 : 2 * setup_.theta * setup_.measures.kinematic_viscosity;
}

// Only a step that outruns sound needs the pressure penalty. Below that it fades as theta^2, or its own
// factor theta would add an error of first order in time.
double Sweep::penalty_share() const {
  return std::min(1.0, std::pow(2 * setup_.theta * setup_.measures.sound_crossing_rate, 2));
}

std::array<double, 5> Sweep::weights() const {
  const Grid& grid = domain_.grid;
  const Measures& measures = setup_.measures;
  const double wave_number = 2 * (grid.degree + 1) / grid.least_diameter();
  const double slowness = setup_.theta * wave_number /
                          (1 + setup_.theta * measures.kinematic_viscosity * wave_number * wave_number);
  std::array<double, 5> weights{1 / (setup_.theta * wave_number), 1, 1, 1, 1};
  weights[components() - 1] = 1 / measures.sound_speed[1] + (part_ == ImplicitPart::diffusion ? 0 : slowness);
  return weights;
}

Fault Sweep::evaluate(const FlowView& view, Real* rates, const Real* known) {
  Real* defect = known != nullptr ? energy_defect_.data() : nullptr;
  const bool alone = part_ == ImplicitPart::diffusion;
  Fault fault;
  if (alone) {
    domain_.boundaries.update_inflow(view.pressure, view.pressure_components);
    std::fill_n(rates, domain_.grid.batches * domain_.components * domain_.grid.nodes, Real{});
  } else {
    fault = evaluate_acoustics(
        domain_, {view, rates, setup_.theta, setup_.implicit_continuity,
                  domain_.pressure_penalty * penalty_share(), viscous_length_squared(), known, defect});
  }
  if (part_ != ImplicitPart::sound)
    fault +=
        evaluate_diffusion(domain_, {view, rates, 1, alone, defect, setup_.theta, alone ? known : nullptr});
  return fault;
}

// Calls body(index, entry): the node's place in a field of one component, and of its density in a state.
template <class Body>
void Sweep::for_each_node(const Body& body) const {
  const Grid& grid = domain_.grid;
  parallel_for(grid.batches, grid.batch_weight(),
               [&, nodes = grid.nodes, components = domain_.components](std::size_t batch) {
                 for (int node = 0; node < nodes; ++node)
                   body(batch * nodes + node, batch * components * nodes + node);
               });
}

Real Sweep::defect(const Pass& pass, std::size_t entry) const {
  return pass.known[entry] - pass.iterate[entry] + setup_.theta * pass.rates[entry];
}

// `unit` turns the solver's sizes into the sweep's. The solution goes to the last work field.
Helmholtz::Result Sweep::solve(Helmholtz& solver, const Field& right_side, double unit, Work work,
                               Pass& pass) {
  const PhaseTimes::Scope scope(domain_.times, work);
  const Helmholtz::Tolerance& given = pass.tolerance;
  // Once another part moves the iterate, even a small correction is worth making.
  const double negligible = pass.result.changed ? 0.1 * given.negligible : given.negligible;
  const Helmholtz::Result result =
      solver.solve(right_side, correction_.empty() ? energy_defect_ : correction_,
                   {negligible / unit, given.error / unit, given.reduction});
  pass.result.size = std::hypot(pass.result.size, unit * result.size);
  pass.result.changed = pass.result.changed || result.written;
  if (work == Work::pressure_solve) pass.result.pressure_iterations += result.iterations;
  return result;
}

Sweep::Result Sweep::run(const Real* known, Real* iterate, Real* rates, Real* next,
                         const Helmholtz::Tolerance& tolerance, bool refresh_coefficients) {
  const int nodes = domain_.grid.nodes;
  const std::size_t packs = domain_.grid.batches * components() * nodes;
  const FlowView view{part_ == ImplicitPart::sound ? nullptr : iterate, iterate + (components() - 1) * nodes,
                      components()};
  Pass pass{known, iterate, rates, next, tolerance, refresh_coefficients, {}};
  pass.result.fault = evaluate(view, rates, known);
  if (pass.result.fault.found) return pass.result;

  const Real* change = next;
  if (part_ == ImplicitPart::sound) {
    correct_pressure(pass);
    change = energy_defect_.data();
  } else {
    // The kinetic energy takes up u . (momentum defect); the rest is a defect of internal energy.
    for_each_node([&](std::size_t index, std::size_t entry) {
      Real power{};
      for (int k = 1; k <= domain_.grid.dimension; ++k)
        power += iterate[entry + k * nodes] * defect(pass, entry + k * nodes);
      energy_defect_[index] -= power / domain_.properties.density[index];
      for (int component = 0; component < domain_.components; ++component)
        next[entry + component * nodes] = Real{};
    });
    if (setup_.implicit_continuity || part_ == ImplicitPart::diffusion) correct_temperature(pass);
    correct_velocity(pass);
    if (part_ != ImplicitPart::diffusion) correct_pressure(pass);
  }
  parallel_for(packs, 2, [=, changed = pass.result.changed](std::size_t i) {
    next[i] = changed ? iterate[i] + change[i] : iterate[i];
  });
  return pass.result;
}

// (rho cp - theta div k grad) dT = energy defect - h mass defect, and the density follows at constant
// pressure. At fixed density, cv takes the place of cp and the pressure follows.
void Sweep::correct_temperature(Pass& pass) {
  const Domain::Properties& properties = domain_.properties;
  const Grid& grid = domain_.grid;
  const bool fixed_density = part_ == ImplicitPart::diffusion;
  Helmholtz& solver = *corrections_.temperature();
  if (pass.refresh_coefficients)
    solver.set_coefficients(properties.heat_capacity, properties.conductivity, setup_.theta);
  if (!fixed_density) {
    for_each_node([&](std::size_t index, std::size_t entry) {
      energy_defect_[index] -= properties.enthalpy[index] * defect(pass, entry);
    });
  }
  // dT / T expands the gas by as much, over the distance between nodes and within the stage.
  const double speed = std::min(0.5 * grid.least_diameter() / ((grid.degree + 1) * setup_.theta),
                                setup_.measures.sound_speed[1]);
  const bool written = solve(solver, energy_defect_, speed / std::sqrt(setup_.measures.thermal_scale),
                             Work::diffusion_solve, pass)
                           .written;
  const std::size_t follower = fixed_density ? (domain_.components - 1) * grid.nodes : 0;
  for_each_node([&](std::size_t index, std::size_t entry) {
    const Real change = written ? properties.response[index] * correction_[index] : Real{};
    pass.change[entry + follower] = change;
    if (!fixed_density)
      energy_defect_[index] = domain_.acoustic_enthalpy[index] * (defect(pass, entry) - change);
  });
}

// (rho - theta div mu grad) du = momentum defect - u d(rho). This leaves rho du in the change of momentum.
void Sweep::correct_velocity(Pass& pass) {
  const Domain::Properties& properties = domain_.properties;
  const auto& solvers = corrections_.velocity();
  for (std::size_t k = 0; k < static_cast<std::size_t>(domain_.grid.dimension); ++k) {
    Helmholtz& solver = *solvers[k % solvers.size()];
    if (pass.refresh_coefficients && k < solvers.size())
      solver.set_coefficients(properties.density, properties.viscosity, setup_.theta);
    const std::size_t offset = (1 + k) * domain_.grid.nodes;
    for_each_node([&](std::size_t index, std::size_t entry) {
      correction_[index] = defect(pass, entry + offset) -
                           pass.iterate[entry + offset] / properties.density[index] * pass.change[entry];
    });
    if (!solve(solver, correction_, 1, Work::diffusion_solve, pass).written) continue;
    for_each_node([&](std::size_t index, std::size_t entry) {
      pass.change[entry + offset] = properties.density[index] * correction_[index];
    });
  }
}

// (d(rho e)/dp - theta^2 div h grad) dp = energy defect; then dm = -theta grad dp.
void Sweep::correct_pressure(Pass& pass) {
  const double theta = setup_.theta;
  const bool coupled = part_ == ImplicitPart::sound_and_diffusion;
  if (coupled && pass.result.changed) add_enthalpy_divergence(domain_, pass.change, -theta, energy_defect_);
  Helmholtz& solver = corrections_.pressure();
  if (pass.refresh_coefficients) {
    const PhaseTimes::Scope scope(domain_.times, Work::pressure_solve);
    solver.set_coefficients(domain_.capacity, domain_.acoustic_enthalpy, theta * theta, penalty_share());
  }
  const bool written =
      solve(solver, energy_defect_, 1 / std::sqrt(setup_.measures.stiffness), Work::pressure_solve, pass)
          .written;
  if (!coupled) return;

  const Domain::Properties& properties = domain_.properties;
  const int nodes = domain_.grid.nodes;
  for_each_node([&](std::size_t index, std::size_t entry) {
    const Real expansion = pass.change[entry] / properties.density[index];
    for (int k = 1; k <= domain_.grid.dimension; ++k)
      pass.change[entry + k * nodes] += expansion * pass.iterate[entry + k * nodes];
    if (!written) return;
    const Real capacity = domain_.capacity[index];
    const Real enthalpy = domain_.acoustic_enthalpy[index];
    const Real change = correction_[index];
    if (setup_.implicit_continuity) pass.change[entry] += change * capacity / enthalpy;
    // The pressure must also overcome the normal stress (4/3) mu div du (Cahouet and Chabard 1988), except
    // where diffusion outruns sound. The pressure equation itself gives that divergence.
    const Real stress =
        4.0 / 3 * properties.viscosity[index] / (theta * properties.density[index] * enthalpy);
    pass.change[entry + (domain_.components - 1) * nodes] =
        change + stress / (1 + stress * capacity) * (energy_defect_[index] - capacity * change);
  });
  if (written) add_pressure_gradient(domain_, correction_, -theta, pass.change);
}

}  // namespace brezza
