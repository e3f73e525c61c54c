#include "solver/flow/acoustics.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

template <class E>
class Acoustics {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  static constexpr int dimension = E::dimension;
  static constexpr int energy = dimension + 1;
  using State = std::array<Nodal, dimension + 2>;

 public:
  explicit Acoustics(Domain& domain)
      : domain_(domain),
        grid_(domain.grid),
        pressures_(domain.face_scratch(0)),
        energy_fluxes_(domain.face_scratch(1)),
        mass_fluxes_(domain.face_scratch(2)) {}

  Fault evaluate(const AcousticTask& task) const {
    publish_pressure(task.view.pressure, task.view.pressure_components);
    domain_.boundaries.update_inflow(task.view.pressure, task.view.pressure_components);
    // The gas needs the density first, which then takes a pass of its own.
    const bool mass_first = task.implicit_continuity && task.view.flow == nullptr;
    if (mass_first) {
      parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
        State flow;
        Faces penalty;
        Vector flux;
        find_mass_flux(task, batch, flow, penalty, flux);
        publish_mass_flux(task, batch, penalty, flux);
      });
    }
    const auto fault =
        parallel_sum<Fault>(grid_.batches, grid_.batch_weight(),
                            [&](std::size_t batch, Fault& first) { volume_terms(task, batch, first); });
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      auto& rates = block_at<State>(task.rates, batch);
      complete(batch, energy_fluxes_, -1, rates[energy]);
      if (task.implicit_continuity && !mass_first) complete(batch, mass_fluxes_, -1, rates[0]);
      if (task.energy_defect == nullptr) return;
      auto& defect = block_at<Nodal>(task.energy_defect, batch);
      for (int node = 0; node < E::nodes; ++node) defect[node] += task.theta * rates[energy][node];
    });
    return fault;
  }

  void add_gradient(const Field& change, double factor, Real* flow) const {
    publish_pressure(change.data(), 1);
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      Faces jumps;
      Vector gradient;
      find_gradient(batch, block_at<Nodal>(change.data(), batch), 0, jumps, gradient);
      for (int i = 0; i < dimension; ++i) {
        Nodal& momentum = block_at<State>(flow, batch)[1 + i];
        for (int node = 0; node < E::nodes; ++node) momentum[node] += factor * gradient[i][node];
      }
    });
  }

  void add_divergence(const Real* change, double factor, Field& result) const {
    Real* partial = domain_.face_scratch(3);  // the sets from here on hold more than a field
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      Vector flux;
      Metric<E>(grid_, batch).contravariant(&block_at<State>(change, batch)[1], flux);
      carry(block_at<Nodal>(domain_.acoustic_enthalpy.data(), batch), flux);
      publish_flux(batch, flux, energy_fluxes_, block_at<Nodal>(partial, batch),
                   [](std::size_t, int, int) { return Real{}; });
    });
    parallel_for(grid_.batches, grid_.batch_weight(), [&](std::size_t batch) {
      auto& divergence = block_at<Nodal>(partial, batch);
      complete(batch, energy_fluxes_, factor, divergence);
      for (int node = 0; node < E::nodes; ++node)
        block_at<Nodal>(result.data(), batch)[node] += divergence[node];
    });
  }

 private:
  void publish_pressure(const Real* pressure, int components) const {
    parallel_for(grid_.batches, grid_.batch_weight(), [=, this](std::size_t batch) {
      E::trace(block_at<Nodal>(pressure, batch * components), block_at<Faces>(pressures_, batch));
    });
  }

  // `change` goes from the cell's face values to the numerical ones. `given` scales the outflows' pressure.
  void find_gradient(std::size_t batch, const Nodal& pressure, double given, Faces& change,
                     Vector& gradient) const {
    const auto& own = block_at<Faces>(pressures_, batch);
    grid_.exchange.template gather<E, 1, 0>(batch, pressures_, &change);
    halve_jumps(own, change);
    const Boundaries& boundaries = domain_.boundaries;
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index) {
      const int face = grid_.exchange.slots()[index].face;
      const Boundaries::Slot& slot = boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        change[face][point] *= 1 - slot.present;
        if (!slot.open) continue;
        const Real outside =
            given * (boundaries.point(index, point).gauge_pressure + boundaries.outflow_offset);
        change[face][point] += slot.outflow * (outside - own[face][point]);
      }
    }
    E::gradient(pressure, gradient);
    E::lift_gradient(change, gradient);
    Metric<E>(grid_, batch).to_gradient(gradient);
  }

  static void carry(const Nodal& carried, Vector& flux) {
#pragma GCC unroll 2
    for (int node = 0; node < E::nodes; ++node) {
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) flux[k][node] *= carried[node];
    }
  }

  // Nothing passes a wall, an outflow takes the inner flux, and an inflow takes inflow(slot, face, point).
  template <class Inflow>
  void publish_flux(std::size_t batch, const Vector& flux, Real* published, Nodal& volume_term,
                    const Inflow& inflow) const {
    auto& own = block_at<Faces>(published, batch);
    E::outward_trace(flux, own);
    for (auto& face : own) {
#pragma GCC unroll 2
      for (int point = 0; point < E::face_points; ++point) face[point] *= 0.5;
    }
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index) {
      const int face = grid_.exchange.slots()[index].face;
      const Boundaries::Slot& slot = domain_.boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        own[face][point] *= 1 - slot.present + 2 * slot.outflow;
        if (slot.open) own[face][point] += inflow(index, face, point);
      }
    }
    E::weak_divergence(flux, volume_term);
  }

  void complete(std::size_t batch, const Real* published, double factor, Nodal& volume_term) const {
    add_face_fluxes<E, 1>(grid_.exchange, batch, published, &volume_term);
    Metric<E>(grid_, batch).per_volume(factor, volume_term, volume_term);
  }

  // Turns the changes of face pressure into the outward mass flux tau [[p]].
  void penalise(const AcousticTask& task, std::size_t batch, Faces& change) const {
    for (int face = 0; face < E::faces; ++face) {
      const Grid::FaceShape& shape = grid_.face_shape(batch, face);
      Real factor = -2 * task.penalty * task.theta * shape.penalty;
      if (task.viscous_length_squared > 0)
        factor /= 1 + task.viscous_length_squared * shape.inverse_width * shape.inverse_width;
#pragma GCC unroll 2
      for (int point = 0; point < E::face_points; ++point) change[face][point] *= factor;
    }
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index) {
      Boundaries::Slot& slot = domain_.boundaries.slot(index);
      slot.penalty_flow = Real{};
      for (int point = 0; slot.open && point < E::face_points; ++point) {
        slot.penalty_flow += grid_.face_weight(point) * change[grid_.exchange.slots()[index].face][point];
      }
    }
  }

  // Sets the momentum's rate, and gives the penalty's mass flux on the faces and the central one at the
  // nodes.
  void find_mass_flux(const AcousticTask& task, std::size_t batch, State& flow, Faces& penalty,
                      Vector& flux) const {
    auto& rates = block_at<State>(task.rates, batch);
    const double theta = task.theta;
    find_gradient(batch, block_at<Nodal>(task.view.pressure, batch * task.view.pressure_components), 1,
                  penalty, flux);
    for (int i = 0; i < dimension; ++i) {
#pragma GCC unroll 2
      for (int node = 0; node < E::nodes; ++node) rates[1 + i][node] = -flux[i][node];
      if (task.view.flow != nullptr) continue;
      const Nodal& known = block_at<State>(task.known, batch)[1 + i];
#pragma GCC unroll 2
      for (int node = 0; node < E::nodes; ++node) flow[1 + i][node] = known[node] - theta * flux[i][node];
    }
    penalise(task, batch, penalty);
    Metric<E>(grid_, batch).contravariant(&flow[1], flux);
  }

  void publish_mass_flux(const AcousticTask& task, std::size_t batch, const Faces& penalty,
                         const Vector& flux) const {
    Nodal& divergence = block_at<State>(task.rates, batch)[0];
    publish_flux(batch, flux, mass_fluxes_, divergence, [&](std::size_t slot, int, int point) {
      return domain_.boundaries.point(slot, point).mass_flow;
    });
    E::lift(penalty, divergence);
  }

  void volume_terms(const AcousticTask& task, std::size_t batch, Fault& fault) const {
    const auto& pressure = block_at<Nodal>(task.view.pressure, batch * task.view.pressure_components);
    auto& rates = block_at<State>(task.rates, batch);
    State own_flow;
    State& flow = task.view.flow != nullptr ? block_at<State>(task.view.flow, batch) : own_flow;
    const State* known = task.known != nullptr ? &block_at<State>(task.known, batch) : nullptr;

    // 1. The momentum.
    Faces penalty;
    Vector flux;
    find_mass_flux(task, batch, flow, penalty, flux);

    // 2. The mass.
    if (task.implicit_continuity && task.view.flow != nullptr) {
      publish_mass_flux(task, batch, penalty, flux);
    } else {
      if (task.implicit_continuity) {
        complete(batch, mass_fluxes_, -1, rates[0]);
      } else {
        Nodal divergence{};
        E::lift(penalty, divergence);
        Metric<E>(grid_, batch).per_volume(-1, divergence, rates[0]);
      }
      for (int node = 0; known != nullptr && node < E::nodes; ++node)
        flow[0][node] = (*known)[0][node] + task.theta * rates[0][node];
    }

    // 3. The gas.
    GasBatch gas(domain_.law, E::nodes);
    domain_.evaluate_gas(batch, flow[0].data(), pressure.data(), gas);
    const Domain::Rest* rest = domain_.rest(batch);
    const auto& shift = block_at<Nodal>(domain_.shift.data(), batch);
    const double shifted = task.implicit_continuity ? 0 : 1;
    auto& acoustic_enthalpy = block_at<Nodal>(domain_.acoustic_enthalpy.data(), batch);
    Nodal enthalpy;
    Nodal carried;
    for (int node = 0; node < E::nodes; ++node) {
      const Real volume = 1 / gas.density[node];
      const Real specific = (gas.energy[node] + gas.pressure[node]) * volume;
      enthalpy[node] = specific + rest[node].potential;
      carried[node] = enthalpy[node] - shifted * shift[node];
      acoustic_enthalpy[node] = specific - gas.energy_by_density[node];
      block_at<Nodal>(domain_.capacity.data(), batch)[node] = gas.energy_by_pressure[node];
      if (task.energy_defect == nullptr) continue;
      Real square{};
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) square += flow[1 + i][node] * flow[1 + i][node];
      block_at<Nodal>(task.energy_defect, batch)[node] =
          (*known)[energy][node] - (gas.energy[node] - rest[node].energy) - 0.5 * square * volume -
          flow[0][node] * rest[node].potential;
    }
    fault.look(batch, E::nodes, gas, [&](int node) {
      return min(gas.density[node], min(gas.temperature[node], acoustic_enthalpy[node]));
    });

    // 4. The energy. The penalty's mass flux carries the whole enthalpy.
    carry(carried, flux);
    publish_flux(batch, flux, energy_fluxes_, rates[energy], [&](std::size_t slot, int face, int point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(slot, point);
      return given.mass_flow *
             (given.enthalpy - shifted * grid_.on_face(face, point, [&](int node) { return shift[node]; }));
    });
    auto& published = block_at<Faces>(energy_fluxes_, batch);
#pragma GCC unroll 6
    for (int face = 0; face < E::faces; ++face) {
      const Real share = grid_.face_shape(batch, face).share;
      for (int point = 0; point < E::face_points; ++point) {
        published[face][point] += share * enthalpy[E::nearest_node(face, point)] * penalty[face][point];
      }
    }
  }

  Domain& domain_;
  const Grid& grid_;
  Real* pressures_;
  Real* energy_fluxes_;
  Real* mass_fluxes_;
};

}  // namespace

Fault evaluate_acoustics(Domain& domain, const AcousticTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  return with_element(domain.grid, [&]<class E>(E) { return Acoustics<E>(domain).evaluate(task); });
}

void add_pressure_gradient(Domain& domain, const Field& change, double factor, Real* flow) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  with_element(domain.grid, [&]<class E>(E) { Acoustics<E>(domain).add_gradient(change, factor, flow); });
}

void add_enthalpy_divergence(Domain& domain, const Real* change, double factor, Field& result) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  with_element(domain.grid, [&]<class E>(E) { Acoustics<E>(domain).add_divergence(change, factor, result); });
}

}  // namespace brezza
