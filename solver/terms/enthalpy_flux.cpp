#include "solver/terms/enthalpy_flux.hpp"

#include "solver/terms/pressure_gradient.hpp"

namespace brezza {
namespace {

template <class E>
class EnthalpyFlux {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  using State = ConservedBlock<E>;

 public:
  EnthalpyFlux(Discretisation& domain, const EnthalpyFluxTask& task)
      : domain_(domain),
        grid_(domain.grid),
        task_(task),
        pressure_(domain, task.view, PressureGradient<E>::Outside::given),
        energy_(domain, domain.second_round.data()),
        mass_(domain,
              domain.second_round.data() + grid_.exchange.stored_batches() * E::faces * E::face_points) {}

  Fault evaluate() const {
    // The gas needs the density, so an implicit mass flux takes a pass of its own first.
    if (task_.explicit_enthalpy == nullptr) {
      parallel_for(grid_.batches, grid_.batch_weight(), [this](std::size_t batch) { begin_mass(batch); });
      mass_.share();
    }
    const auto fault =
        parallel_sum<Fault>(grid_.batches, grid_.batch_weight(),
                            [this](std::size_t batch, Fault& first) { begin_energy(batch, first); });
    energy_.share();
    parallel_for(grid_.batches, grid_.batch_weight(), [this](std::size_t batch) {
      Nodal& rate = block_at<State>(task_.rates, batch).energy;
      energy_.complete(batch, -1, rate);
      for (int node = 0; task_.known != nullptr && node < E::nodes; ++node)
        block_at<Nodal>(task_.energy_defect, batch)[node] += task_.theta * rate[node];
    });
    return fault;
  }

 private:
  // Sets the momentum and its rate, and gives the penalty's mass flux on the faces and the central one at the
  // nodes.
  void find_mass_flux(std::size_t batch, Vector& momentum, Faces& leak, Vector& flux) const {
    Vector& rates = block_at<State>(task_.rates, batch).momentum;
    const Vector& start =
        block_at<State>(task_.known != nullptr ? task_.known : task_.view.flow, batch).momentum;
    pressure_.find(batch, leak, flux);
    for (int i = 0; i < E::dimension; ++i) {
      for (int node = 0; node < E::nodes; ++node) {
        rates[i][node] = -flux[i][node];
        momentum[i][node] = start[i][node] - task_.theta * flux[i][node];
      }
    }
    pressure_.penalise(task_.penalty, batch, leak);
    Metric<E>(grid_, batch).contravariant(momentum.data(), flux);
  }

  Real given_mass_flow(std::size_t batch, std::size_t slot, int face, int point) const {
    return domain_.boundaries.point(slot, point).density * pressure_.given_flow(batch, slot, face, point);
  }

  void begin_mass(std::size_t batch) const {
    Vector momentum;
    Faces leak;
    Vector flux;
    find_mass_flux(batch, momentum, leak, flux);
    mass_.begin(
        batch, flux, block_at<State>(task_.rates, batch).density,
        [&](std::size_t slot, int face, int point) { return given_mass_flow(batch, slot, face, point); });
  }

  void begin_energy(std::size_t batch, Fault& fault) const {
    auto& rates = block_at<State>(task_.rates, batch);
    const State& start = block_at<State>(task_.known != nullptr ? task_.known : task_.view.flow, batch);
    const bool implicit_continuity = task_.explicit_enthalpy == nullptr;

    // 1. The momentum and the mass.
    State flow;
    Faces leak;
    Vector flux;
    find_mass_flux(batch, flow.momentum, leak, flux);
    if (!implicit_continuity) rates.density = {};
    E::lift(leak, rates.density);
    if (implicit_continuity) {
      mass_.complete(batch, -1, rates.density);
    } else {
      Metric<E>(grid_, batch).per_volume(-1, rates.density, rates.density);
    }
    for (int node = 0; node < E::nodes; ++node)
      flow.density[node] = start.density[node] + task_.theta * rates.density[node];

    // 2. The gas.
    GasBatch gas(domain_.law, E::nodes);
    domain_.evaluate_gas(batch, flow.density.data(), pressure_.pressure(batch).data(), gas);
    const Nodal shift = implicit_continuity ? Nodal{} : block_at<Nodal>(task_.explicit_enthalpy, batch);
    auto& acoustic_enthalpy = block_at<Nodal>(task_.acoustic_enthalpy, batch);
    Nodal enthalpy;
    for (int node = 0; node < E::nodes; ++node) {
      const Real specific = gas.enthalpy(node);
      enthalpy[node] = specific + domain_.rest(batch)[node].potential;
      acoustic_enthalpy[node] = specific - gas.energy_by_density[node];
      block_at<Nodal>(task_.capacity, batch)[node] = gas.energy_by_pressure[node];
      for (int k = 0; k < E::dimension; ++k) flux[k][node] *= enthalpy[node] - shift[node];
      if (task_.known == nullptr) continue;
      block_at<Nodal>(task_.energy_defect, batch)[node] =
          start.energy[node] - domain_.stored_energy(batch, flow.density.data(), gas, node);
    }
    fault.look(grid_.rank, batch, E::nodes, gas, [&](int node) {
      return min(gas.density[node], min(gas.temperature[node], acoustic_enthalpy[node]));
    });

    // 3. The energy. The penalty's mass flux carries the whole enthalpy.
    energy_.begin(batch, flux, rates.energy, [&](std::size_t slot, int face, int point) {
      return given_mass_flow(batch, slot, face, point) *
             (domain_.boundaries.point(slot, point).enthalpy -
              grid_.on_face(face, point, [&](int node) { return shift[node]; }));
    });
    energy_.add_face_flux(batch, leak, enthalpy);
    domain_.boundaries.for_each_slot(batch, [&](std::size_t slot, int face) {
      SlotFlows& flows = task_.flows[slot];
      flows.penalty_mass_flow = face_total(grid_, leak[face]);
      flows.acoustic = {flows.penalty_mass_flow, face_total(grid_, energy_.shares(batch)[face])};
      if (implicit_continuity) flows.acoustic.mass += face_total(grid_, mass_.shares(batch)[face]);
    });
  }

  const Discretisation& domain_;
  const Grid& grid_;
  EnthalpyFluxTask task_;
  PressureGradient<E> pressure_;
  Divergence<E> energy_;
  Divergence<E> mass_;
};

}  // namespace

Fault evaluate_enthalpy_flux(Discretisation& domain, const EnthalpyFluxTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  domain.boundaries.follow(task.view);
  return with_element(domain.grid, [&]<class E>(E) { return EnthalpyFlux<E>(domain, task).evaluate(); });
}

}  // namespace brezza
