#include "solver/diagnostics/boundary_loads.hpp"

namespace brezza {
namespace {

struct SlotLoads {
  std::array<Real, 3> force;
  Real mass_flow;
  Real volume_flow{};
  Real outflow_area{};
};

SlotLoads slot_loads(const Discretisation& domain, const Field& state, std::size_t index,
                     const SlotFlows& flows) {
  const Grid& grid = domain.grid;
  const Boundaries::Slot& slot = domain.boundaries.slot(index);
  const std::size_t batch = grid.exchange.slots()[index].batch;
  const int face = grid.exchange.slots()[index].face;
  const Domain::Rest* rest = domain.rest(batch);
  const auto value = [&](int component, int node) {
    return domain.part(state.data(), batch, component)[node];
  };
  const auto density = [&](int node) { return rest[node].density + value(Layout::density, node); };
  SlotLoads loads{flows.viscous_force, flows.penalty_mass_flow};
  for (int point = 0; point < grid.face_points; ++point) {
    const Boundaries::FacePoint& given = domain.boundaries.point(index, point);
    const double weight = grid.face_weight(point);
    const auto trace = [&](const auto& nodal) { return grid.on_face(face, point, nodal); };
    const Real inside = trace([&](int node) { return value(domain.layout.pressure(), node); });
    const Real pressure =
        (slot.gives_pressure + given.is_supersonic > 0 ? domain.boundaries.outer_pressure(given) : inside) +
        trace([&](int node) { return domain.gauge_offset(rest[node]); });
    for (int i = 0; i < grid.dimension; ++i)
      loads.force[i] += weight * pressure * given.area * given.normal[i];
    if (!slot.open) continue;
    const Real volume_flow =
        domain.boundaries.flow_through(given, inside) +
        slot.gives_pressure * (face % 2 == 0 ? -1.0 : 1.0) * grid.face_girth(batch, face, point) *
            trace([&](int node) {
              Real sum{};
              for (int i = 0; i < grid.dimension; ++i)
                sum += grid.area_vector(batch, node, face / 2, i) * value(Layout::momentum(i), node);
              return sum * grid.inverse_girth(batch, node) / density(node);
            });
    loads.mass_flow += weight * volume_flow * (volume_flow < 0 ? given.density : trace(density));
    loads.volume_flow += weight * volume_flow;
    loads.outflow_area += weight * slot.gives_pressure * given.area;
  }
  return loads;
}

void add_other_ranks(BoundaryLoads& own) {
  if (!ranks::are_several()) return;
  std::vector<double*> entries{&own.net_volume_flow, &own.outflow_area};
  for (BoundaryLoad& load : own.loads)
    entries.insert(entries.end(),
                   {&load.force[0], &load.force[1], &load.force[2], &load.heat_flow, &load.mass_flow});
  ranks::add_to_each(entries);
}

}  // namespace

void find_boundary_loads(const Discretisation& domain, const Field& state, const SlotFlows* flows,
                         BoundaryLoads& result) {
  const Grid& grid = domain.grid;
  const std::vector<std::string>& names = domain.boundaries.names();
  for (std::size_t index = result.loads.size(); index < names.size(); ++index)
    result.loads.push_back({names[index]});
  for (BoundaryLoad& load : result.loads) load = {std::move(load.name)};
  result.net_volume_flow = 0;
  result.outflow_area = 0;
  for (std::size_t index = 0; index < grid.exchange.slots().size(); ++index) {
    const FaceExchange::BoundarySlot& where = grid.exchange.slots()[index];
    const SlotLoads loads = slot_loads(domain, state, index, flows[index]);
    for (int lane = 0; lane < lanes; ++lane) {
      if (where.boundary[lane] < 0 || grid.shape(where.batch).counted[lane] == 0) continue;
      BoundaryLoad& load = result.loads[where.boundary[lane]];
      for (int i = 0; i < (grid.axisymmetric ? 1 : grid.dimension); ++i)
        load.force[i] += loads.force[i][lane];
      load.heat_flow += flows[index].heat_flow[lane];
      load.mass_flow += loads.mass_flow[lane];
      result.net_volume_flow += loads.volume_flow[lane];
      result.outflow_area += loads.outflow_area[lane];
    }
  }
  add_other_ranks(result);
}

}  // namespace brezza
