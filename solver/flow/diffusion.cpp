#include "solver/flow/diffusion.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

void find_properties(Domain& domain, const DiffusionTask& task, std::size_t batch, Fault& fault) {
  const int nodes = domain.grid.nodes;
  const Real* flow = task.view.flow + batch * domain.components * nodes;
  GasBatch gas(domain.law, nodes);
  domain.evaluate_gas(batch, flow, task.view.pressure + batch * task.view.pressure_components * nodes, gas);
  Domain::Properties& properties = domain.properties;
  for (int node = 0; node < nodes; ++node) {
    const std::size_t index = batch * nodes + node;
    const Real enthalpy = gas.enthalpy(node);
    const Real response =
        1 / (task.fixed_density ? gas.temperature_by_pressure : gas.temperature_by_density)[node];
    const Real viscosity = domain.transport.viscosity(gas, node);
    properties.density[index] = gas.density[node];
    properties.temperature[index] = gas.temperature[node];
    properties.viscosity[index] = viscosity;
    properties.conductivity[index] = domain.transport.conductivity(gas, node, viscosity);
    properties.response[index] = response;
    properties.heat_capacity[index] =
        response *
        (task.fixed_density ? gas.energy_by_pressure[node] : gas.energy_by_density[node] - enthalpy);
    properties.enthalpy[index] = enthalpy + domain.rest(batch)[node].potential;
    if (task.known == nullptr) continue;
    task.energy_defect[index] = task.known[((batch + 1) * domain.components - 1) * nodes + node] -
                                domain.stored_energy(batch, flow, gas, node);
  }
  fault.look(batch, nodes, gas, [&](int node) { return min(gas.density[node], gas.temperature[node]); });
}

/// The volume flux takes the gradient with the jumps lifted into it, and the face flux the cell's own
/// gradient: together these are the two consistency terms of the symmetric form.
template <class E>
class InteriorPenalty {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  static constexpr int dimension = E::dimension;
  static constexpr int fields = dimension + 1;  // the velocity and the temperature, or momentum and energy
  static constexpr int heat = dimension;
  using State = std::array<Nodal, dimension + 2>;
  using Values = std::array<Nodal, fields>;
  using Vectors = std::array<Vector, fields>;
  using Published = std::array<Faces, fields>;

 public:
  InteriorPenalty(Domain& domain, const DiffusionTask& task)
      : domain_(domain),
        grid_(domain.grid),
        task_(task),
        values_(domain.face_scratch(0)),
        fluxes_(domain.face_scratch(fields)) {}

  void publish_values(std::size_t batch) const {
    Values values;
    load(batch, values);
    for (int field = 0; field < fields; ++field)
      E::trace(values[field], block_at<Published>(values_, batch)[field]);
  }

  void publish_fluxes(std::size_t batch) const {
    const Metric<E> metric(grid_, batch);
    const auto& own = block_at<Published>(values_, batch);
    Published change;  // from the cell's face values to the numerical ones
    grid_.exchange.template gather<E, fields, 0>(batch, values_, change.data());
    for (int field = 0; field < fields; ++field) halve_jumps(own[field], change[field]);
    for_each_slot(batch, [&](std::size_t slot, int face) { impose_values(slot, face, own, change); });

    Values values;
    load(batch, values);
    Vectors slopes;
    Vectors gradients;
    Vectors flux;
    for (int field = 0; field < fields; ++field) E::gradient(values[field], slopes[field]);
    gradients = slopes;
    find_fluxes(batch, metric, gradients, flux);
    auto& published = block_at<Published>(fluxes_, batch);
    for (int field = 0; field < fields; ++field) {
      E::outward_trace(flux[field], published[field]);
      penalise(batch, field, change[field], published[field]);
    }
    for_each_slot(
        batch, [&](std::size_t slot, int face) { impose_fluxes(batch, slot, face, gradients, published); });
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point) {
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i) {
          published[heat][face][point] +=
              (own[i][face][point] + change[i][face][point]) * published[i][face][point];
        }
      }
    }

    for (int field = 0; field < fields; ++field) E::lift_gradient(change[field], slopes[field]);
    find_fluxes(batch, metric, slopes, flux);
    for (int k = 0; k < dimension; ++k) {
      for (int node = 0; node < E::nodes; ++node) {
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i) flux[heat][k][node] += values[i][node] * flux[i][k][node];
      }
    }
    for (int field = 0; field < fields; ++field) E::weak_divergence(flux[field], values[field]);
    add_rates(batch, metric, values);
  }

  void finish(std::size_t batch) const {
    Values divergence{};
    add_face_fluxes<E, fields>(grid_.exchange, batch, fluxes_, divergence.data());
    add_rates(batch, Metric<E>(grid_, batch), divergence);
  }

 private:
  static const Nodal& nodal(const Field& field, std::size_t batch) {
    return block_at<Nodal>(field.data(), batch);
  }

  template <class Visit>
  void for_each_slot(std::size_t batch, const Visit& visit) const {
    for (std::size_t slot = grid_.exchange.first_slot(batch); slot < grid_.exchange.end_slot(batch); ++slot) {
      visit(slot, grid_.exchange.slots()[slot].face);
    }
  }

  void load(std::size_t batch, Values& values) const {
    const auto& flow = block_at<State>(task_.view.flow, batch);
    for (int node = 0; node < E::nodes; ++node) {
      const Real volume = 1 / nodal(domain_.properties.density, batch)[node];
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) values[i][node] = flow[1 + i][node] * volume;
      values[heat][node] = nodal(domain_.properties.temperature, batch)[node];
    }
  }

  // Turns `gradients` from reference to physical ones, and gives the contravariant -stress and -k grad T.
  void find_fluxes(std::size_t batch, const Metric<E>& metric, Vectors& gradients, Vectors& flux) const {
    for (Vector& gradient : gradients) metric.to_gradient(gradient);
    for (int node = 0; node < E::nodes; ++node) {
      const Real viscosity = nodal(domain_.properties.viscosity, batch)[node];
      Real expansion{};
      unrolled<dimension>([&](auto i) { expansion += 2.0 / 3 * gradients[i][i][node]; });
      unrolled<dimension>([&](auto i) {
        flux[heat][i][node] = -nodal(domain_.properties.conductivity, batch)[node] * gradients[heat][i][node];
#pragma GCC unroll 3
        for (int j = 0; j < dimension; ++j) {
          const Real strain = gradients[i][j][node] + gradients[j][i][node];
          flux[i][j][node] = viscosity * (i == j ? expansion - strain : -strain);
        }
      });
    }
    for (Vector& vector : flux) metric.contravariant(vector.data(), vector);
  }

  // Turns the cell's outward flux into its share of the numerical one.
  void penalise(std::size_t batch, int field, const Faces& change, Faces& flux) const {
    const Nodal& coefficient =
        nodal(field == heat ? domain_.properties.conductivity : domain_.properties.viscosity, batch);
    Faces own = flux;
    for (int face = 0; face < E::faces; ++face) {
      const Grid::FaceShape& shape = grid_.face_shape(batch, face);
      const Real penalty =
          2 * (field == heat ? thermal_penalty : viscous_penalty) * shape.share * shape.penalty;
      for (int point = 0; point < E::face_points; ++point) {
        flux[face][point] = 0.5 * own[face][point] -
                            penalty * coefficient[E::nearest_node(face, point)] * change[face][point];
      }
    }
    for_each_slot(batch, [&](std::size_t slot, int face) {
      const Real other_half = 0.5 * domain_.boundaries.slot(slot).present;
      for (int point = 0; point < E::face_points; ++point) flux[face][point] += other_half * own[face][point];
    });
  }

  void impose_values(std::size_t index, int face, const Published& own, Published& change) const {
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      Real normal_speed{};
      for (int i = 0; i < dimension; ++i) normal_speed += own[i][face][point] * given.normal[i];
      for (int i = 0; i < dimension; ++i) {
        Real& value = change[i][face][point];
        value = (1 - slot.present) * value + slot.no_slip * (given.velocity[i] - own[i][face][point]) -
                slot.slip * normal_speed * given.normal[i];
      }
      Real& value = change[heat][face][point];
      value =
          (1 - slot.present) * value + slot.fixed_temperature * (given.temperature - own[heat][face][point]);
    }
  }

  void impose_fluxes(std::size_t batch, std::size_t index, int face, const Vectors& gradients,
                     Published& flux) const {
    Boundaries::Slot& slot = domain_.boundaries.slot(index);
    slot.viscous_force = {};
    slot.heat_flow = Real{};
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      Real normal_stress{};
      for (int i = 0; i < dimension; ++i) normal_stress += flux[i][face][point] * given.normal[i];
      for (int i = 0; i < dimension; ++i) {
        Real& value = flux[i][face][point];
        value = slot.slip > 0 ? normal_stress * given.normal[i] : value;
        // An outflow has du/dn = 0, which unlike zero traction leaves a developed profile as it is.
        for (int j = 0; slot.open && j < dimension; ++j) {
          value += slot.outflow * given.area * given.normal[j] * grid_.on_face(face, point, [&](int node) {
            return nodal(domain_.properties.viscosity, batch)[node] * gradients[i][j][node];
          });
        }
        slot.viscous_force[i] += grid_.face_weight(point) * value;
      }
      Real& value = flux[heat][face][point];
      value = slot.present > slot.fixed_temperature ? -given.heat_flux * given.area : value;
      slot.heat_flow += grid_.face_weight(point) * value;
    }
  }

  void add_rates(std::size_t batch, const Metric<E>& metric, Values& divergence) const {
    for (Nodal& values : divergence) metric.per_volume(-1, values, values);
    const double factor = task_.factor;
    for (int field = 0; field < fields && task_.rates != nullptr; ++field) {
      Nodal& rate = block_at<State>(task_.rates, batch)[1 + field];
      for (int node = 0; node < E::nodes; ++node) rate[node] += factor * divergence[field][node];
    }
    for (int node = 0; task_.energy_defect != nullptr && node < E::nodes; ++node) {
      block_at<Nodal>(task_.energy_defect, batch)[node] += task_.theta * divergence[heat][node];
    }
  }

  Domain& domain_;
  const Grid& grid_;
  DiffusionTask task_;
  Real* values_;
  Real* fluxes_;
};

}  // namespace

Fault evaluate_diffusion(Domain& domain, const DiffusionTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  const Grid& grid = domain.grid;
  return with_element(grid, [&]<class E>(E) {
    const InteriorPenalty<E> diffusion(domain, task);
    const auto fault =
        parallel_sum<Fault>(grid.batches, grid.batch_weight(), [&](std::size_t batch, Fault& first) {
          find_properties(domain, task, batch, first);
          diffusion.publish_values(batch);
        });
    parallel_for(grid.batches, grid.batch_weight(),
                 [&](std::size_t batch) { diffusion.publish_fluxes(batch); });
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) { diffusion.finish(batch); });
    return fault;
  });
}

}  // namespace brezza
