#include "solver/diagnostics/advice.hpp"

#include <algorithm>

#include "solver/base/text.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/given_state.hpp"

namespace brezza {
namespace {

std::string place_text(const Grid& grid, std::size_t index) {
  const int cell = std::min(static_cast<int>(index / grid.nodes), grid.cell_count() - 1);
  return point_text(grid.position(cell, static_cast<int>(index % grid.nodes)), grid.dimension);
}

std::string node_text(const Grid& grid, const Snapshot& snapshot, std::size_t index) {
  return place_text(grid, index) + " (" +
         state_text(snapshot.density[index],
                    snapshot.background_pressure[index] + snapshot.gauge_pressure[index],
                    snapshot.temperature[index]) +
         ")";
}

std::string fastest_point(const Domain& domain, const FlowState& flow) {
  const auto snapshot = make_snapshot(domain, flow);
  const std::vector<double> speeds = nodal_values(*snapshot, "speed");
  const auto fastest = std::ranges::max_element(speeds);
  return ranks::from(ranks::with_most(*fastest), node_text(domain.grid, *snapshot, fastest - speeds.begin()));
}

std::string fault_reason(const GasLaw& law, const Fault& fault) {
  if (!std::isfinite(fault.density)) return "the density is not a finite number";
  if (fault.density <= 0) return "the density is negative";
  if (fault.density * law.covolume() >= 1) return "the density exceeds the gas law's limit 1/b";
  if (std::string reason = law.objection(fault.density, fault.pressure, fault.temperature);
      !reason.empty() && !(fault.temperature > 0))
    return reason + ",";
  if (std::isnan(fault.pressure)) return "the energy is too low for any pressure";
  if (!law.allows_pressure(fault.pressure)) return "the pressure is negative";
  if (!(fault.temperature > 0)) return "the temperature is not positive";
  if (!(law.state(fault.density, fault.temperature).sound_speed > 0))
    return "the gas has no real sound speed";
  return "the velocity, viscosity or conductivity is not a valid number";
}

bool is_filled_or_drained(const Failure& failure) {
  const Boundaries& boundaries = failure.domain.boundaries;
  return boundaries.any(&BoundaryRule::gives_flow) && !boundaries.any(&BoundaryRule::gives_pressure) &&
         !failure.has_shock;
}

bool has_bad_transport(const Failure& failure) {
  const FluidSettings& fluid = failure.domain.settings.fluid;
  const double temperature = failure.fault.temperature;
  return failure.fault.found && temperature > 0 &&
         !(fluid.viscosity(failure.fault.inputs()) >= 0 &&
           (!fluid.conductivity || (*fluid.conductivity)(failure.fault.inputs()) >= 0));
}

// The first cause that fits, from the most particular to the most common.
std::string cure(const Failure& failure) {
  const auto& [domain, flow, measures, fault, time, has_shock, had_unstable_step, energy_defect] = failure;
  const Case& settings = domain.settings;
  const NumericsSettings& numerics = settings.numerics;
  if (has_bad_transport(failure))
    return "Give fluid.viscosity and fluid.conductivity formulas that stay positive at this temperature.";
  if (had_unstable_step)
    return std::string("The steps were unstable: leave out time.") +
           (settings.time.step ? "step." : "courant.");
  if (domain.boundaries.is_closed() && energy_defect > 0.02 && !has_shock)
    return "The mesh is too coarse for the flow: it has mixed dense and light fluid, and so shifted the mean "
           "pressure. " +
           refinement_advice(settings);
  if ((fault.temperature > 0 && fault.density > 0 &&
       domain.law.phase(fault.density, fault.temperature) == Phase::two_phase) ||
      two_phase_warning(domain, flow, measures, time)) {
    return "The fluid would condense or boil here, which a single-phase law cannot describe: keep the case "
           "further from saturation.";
  }
  if (fault.found && fault.density > 0 && !(fault.temperature > 0) &&
      !domain.law.objection(fault.density, fault.pressure, fault.temperature).empty() && !has_shock)
    return "Keep the case to states that one phase of this fluid can have, or refine the mesh if it only "
           "overshoots there.";
  if (domain.boundaries.extremes().heat_flux.least < 0 &&
      measures.temperature[0] < 0.2 * measures.temperature[1])
    return "A wall's heat_flux takes more heat than the fluid can bring it: make it weaker, or give a "
           "temperature.";
  const double cooling = -domain.sources.heating().least;
  if (cooling > 0 && (cooling * time > 100 * measures.pressure[0] ||
                      (fault.found && !(fault.temperature > 0 && fault.pressure > 0))))
    return "source.heat takes more heat than the fluid has: make it weaker, or let it fall with T.";
  if (is_filled_or_drained(failure))
    return "The domain has an inflow but no outflow, so it fills or empties without end: add an outflow, or "
           "shorten time.end.";
  if (has_shock && numerics.limiter != Limiter::shock)
    return "The flow has a shock or a sudden expansion: set numerics.limiter = \"shock\".";
  if (has_shock)
    return "The waves leave next to no gas or pressure here: give milder jumps in the initial and boundary "
           "values.";
  if (numerics.paper || settings.time.method == Method::ssp3) {
    return std::string("This scheme does not bound the density at sharp fronts: leave out ") +
           (numerics.paper ? "numerics.preset." : "time.method.");
  }
  if (!fault.found && (numerics.tolerance || numerics.max_sweeps < NumericsSettings{}.max_sweeps))
    return "The stages cannot meet numerics.tolerance within numerics.max_sweeps: leave both out.";
  return "The mesh is too coarse for the flow there. " + refinement_advice(settings);
}

}  // namespace

std::string failure_message(const Failure& failure) {
  const Grid& grid = failure.domain.grid;
  const Fault& fault = failure.fault;
  std::string text = "at t = " + short_text(failure.time) + ", ";
  if (fault.found) {
    text += fault_reason(failure.domain.law, fault) + " at " +
            ranks::from(fault.rank,
                        place_text(grid, static_cast<std::size_t>(fault.cell) * grid.nodes + fault.node)) +
            " (" + state_text(fault.density, fault.pressure, fault.temperature) + ")";
  } else {
    text += "the implicit stages do not converge, and the flow is fastest at " +
            fastest_point(failure.domain, failure.flow);
  }
  return text + ", however small the step. " + cure(failure);
}

std::string blow_up_message(const Failure& failure) {
  return "at t = " + short_text(failure.time) + ", the step has shrunk to nothing: the speed has grown to " +
         short_text(failure.measures.speed) + " at " + fastest_point(failure.domain, failure.flow) + ". " +
         cure(failure);
}

std::optional<std::string> two_phase_warning(const Domain& domain, const FlowState& flow,
                                             const Measures& measures, double time) {
  // The dome narrows as the temperature rises, so it is widest at the lower end of any range of temperatures.
  const GasLaw& law = domain.law;
  const auto [coldest, hottest] = measures.temperature;
  const auto widest = law.saturation(coldest);
  if (!widest || measures.density[1] <= widest->vapour_density ||
      measures.density[0] >= widest->liquid_density)
    return {};
  constexpr int bands = 32;
  std::array<std::optional<Saturation>, bands> domes;
  for (int band = 0; band < bands; ++band)
    domes[band] = law.saturation(coldest + (hottest - coldest) * band / bands);

  const auto snapshot = make_snapshot(domain, flow);
  std::optional<std::string> warning;
  for (std::size_t index = 0; index < snapshot->density.size() && !warning; ++index) {
    const double density = snapshot->density[index];
    const double temperature = snapshot->temperature[index];
    const double place = hottest > coldest ? bands * (temperature - coldest) / (hottest - coldest) : 0;
    const auto& dome = domes[std::clamp(static_cast<int>(place), 0, bands - 1)];
    if (!dome || density <= dome->vapour_density || density >= dome->liquid_density ||
        law.phase(density, temperature) != Phase::two_phase)
      continue;
    warning = "at t = " + short_text(time) + " the fluid is in the two-phase region at " +
              node_text(domain.grid, *snapshot, index) +
              ". It would condense or boil; the run goes on with a metastable single phase.";
  }
  return ranks::first_text(warning);
}

std::string refinement_advice(const Case& settings) {
  std::string text = settings.adapt       ? "Raise adapt.max_level, lower its threshold or add to mesh.cells"
                     : settings.mesh.file ? "Use smaller cells there"
                                          : "Add to mesh.cells, or crowd them there with mesh.map";
  if (settings.adapt && settings.mesh.file) text = "Raise adapt.max_level, or use smaller cells there";
  if (settings.mesh.drawn && !settings.adapt)
    text = "Lower the cell size: geometry.size, or near a hole its own size";
  if (settings.mesh.degree < 3) text += "; a higher mesh.degree helps too";
  if (settings.mesh.dimension > 1 && !(settings.fluid.is_viscous() && settings.fluid.conducts()))
    text += ". Without fluid.viscosity and conduction, a stirred flow forms ever finer scales on any mesh";
  return text + ".";
}

}  // namespace brezza
