#include "solver/terms/advection.hpp"

#include "solver/terms/gravity.hpp"
#include "solver/terms/upwinding.hpp"

namespace brezza {
namespace {

/// With D the central-flux divergence and G its negative adjoint, density and pressure change by -u . G q,
/// and the momentum by -(u (u . G rho - rho D u) + rho D(u u) + u . G m) / 2. With the implicit -rho D u and
/// -m D u, that conserves mass, momentum and kinetic energy, and keeps a uniform velocity uniform for any
/// density on any mesh.
template <class E>
class Advection {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  using State = StateBlock<E>;
  using Strata = std::array<Nodal, Domain::strata>;
  using Store = FaceExchange::Store<Real>;
  static constexpr int dimension = E::dimension;

  // What a cell publishes: first fluxes, then values.
  static constexpr int volume_flux = 0;
  static constexpr int velocity_flux = 1;
  static constexpr int signal = velocity_flux + dimension;
  static constexpr int momentum = signal + 1;
  static constexpr int density = momentum + dimension;  // less the background's compression
  static constexpr int compression = density + 1;
  static constexpr int pressure = compression + 1;
  static constexpr int mobility = pressure + 1;  // the cell's share of {1 / rho}
  static constexpr int fields = mobility + 1;

 public:
  using Published = std::array<Faces, fields>;

 private:
  struct Slot {
    Published faces;
    Vector velocity;
  };

  /// What the faces add to each divergence, besides the central fluxes.
  struct FaceTerms {
    std::array<Faces, dimension> momentum;
    Faces density;
    Faces compression;
    Faces pressure;
  };

 public:
  static constexpr std::size_t slot_packs = sizeof(Slot) / sizeof(Real);

  Advection(const Discretisation& domain, const AdvectionTask& task)
      : domain_(domain), grid_(domain.grid), task_(task), weight_(domain) {}

  void publish(std::size_t batch, Real* store, std::size_t place, std::size_t next) const {
    const auto& state = block_at<State>(task_.state, batch);
    auto& [own, velocity] = block_at<Slot>(store, place);
    const Domain::Rest* rest = domain_.rest(batch);
    Nodal volume;
    for (int node = 0; node < E::nodes; ++node) {
      volume[node] = 1 / (rest[node].density + state.density[node]);
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) velocity[i][node] = state.momentum[i][node] * volume[node];
    }
    prefetch(block_at<State>(task_.state, next));
    Vector flow;
    const Metric<E> metric(grid_, batch);
    metric.contravariant(velocity.data(), flow);
    metric.plane_trace(flow, own[volume_flux]);
    own[signal] = own[volume_flux];
    metric.weigh(own[volume_flux]);
    for (int i = 0; i < dimension; ++i) {
      Vector flux;
      multiply(velocity[i], flow, flux);
      metric.outward_trace(flux, own[velocity_flux + i]);
      E::trace(state.momentum[i], own[momentum + i]);
    }
    Nodal sum;
    E::trace(layered_density(batch, sum), own[density]);
    E::trace(state.pressure, own[pressure]);
    if (is_compressed()) {
      E::trace(strata(batch)[Domain::compression], own[compression]);
    } else {
      own[compression] = {};
    }
    for (int face = 0; face < E::faces; ++face) {
      const Real share = grid_.face_shape(batch, face).share;
      for (int point = 0; point < E::face_points; ++point)
        own[mobility][face][point] = share * volume[E::nearest_node(face, point)];
    }
    if (domain_.settings.numerics.flux == Flux::llf) add_sound_speed(batch, own[signal]);
  }

  void finish(std::size_t batch, const Store& published) const {
    const auto& slot = block_at<Slot>(published.of(batch), 0);
    const auto& state = block_at<State>(task_.state, batch);
    auto& rates = block_at<State>(task_.rates, batch);
    const Metric<E> metric(grid_, batch);

    // 1. The faces: fluxes become the mean of both sides, and values the change to that mean.
    Published faces;
    FaceTerms upwinding;
    grid_.exchange.template gather<E, fields, momentum>(batch, published, faces.data());
    grid_.turned_faces.turn<E>(batch, &faces[velocity_flux]);
    grid_.turned_faces.turn<E>(batch, &faces[momentum]);
    find_upwind_speeds<E>(grid_, batch, published, signal, slot.faces[signal], faces[signal]);
    combine_sides(batch, metric, slot.faces, faces, upwinding);
    domain_.boundaries.for_each_slot(batch, [&](std::size_t index, int face) {
      impose_boundary(batch, index, face, slot, faces, upwinding);
    });

    // 2. Density and pressure: u . G q. The background's compression changes both along an isentrope.
    Vector flow;
    metric.contravariant(slot.velocity.data(), flow);
    Nodal carried_mass;
    Nodal density_change;
    Nodal pressure_change;
    along_flow(metric, flow, layered_density(batch, density_change), faces[density], carried_mass);
    along_flow(metric, flow, state.pressure, faces[pressure], pressure_change);
    density_change = carried_mass;
    if (is_compressed()) {
      Nodal sinking;
      along_flow(metric, flow, strata(batch)[Domain::compression], faces[compression], sinking);
      for (int node = 0; node < E::nodes; ++node) carried_mass[node] += sinking[node];
      E::lift(upwinding.compression, sinking);
      for (int node = 0; node < E::nodes; ++node) {
        density_change[node] += sinking[node];
        pressure_change[node] += strata(batch)[Domain::sound_speed_squared][node] * sinking[node];
      }
    }
    E::lift(upwinding.density, density_change);
    E::lift(upwinding.pressure, pressure_change);
    metric.per_volume(-1, density_change, rates.density);
    metric.per_volume(-1, pressure_change, rates.pressure);

    // 3. Momentum.
    Nodal whole_density;
    Nodal divergence;
    E::weak_divergence(flow, divergence);
    E::lift(faces[volume_flux], divergence);
    for (int node = 0; node < E::nodes; ++node) {
      whole_density[node] = domain_.rest(batch)[node].density + state.density[node];
      carried_mass[node] -= whole_density[node] * divergence[node];
    }
    for (int i = 0; i < dimension; ++i) {
      Vector flux;
      Nodal change;
      multiply(slot.velocity[i], flow, flux);
      E::weak_divergence(flux, divergence);
      E::lift(faces[velocity_flux + i], divergence);
      along_flow(metric, flow, state.momentum[i], faces[momentum + i], change);
      for (int node = 0; node < E::nodes; ++node) {
        change[node] = 0.5 * (slot.velocity[i][node] * carried_mass[node] +
                              whole_density[node] * divergence[node] + change[node]);
      }
      E::lift(upwinding.momentum[i], change);
      metric.per_volume(-1, change, rates.momentum[i]);
      weight_.add(i, domain_.rest(batch), state.density, rates.momentum[i]);
    }
  }

 private:
  bool is_compressed() const {
    return domain_.background.is_hydrostatic();
  }
  const Strata& strata(std::size_t batch) const {
    return block_at<Strata>(domain_.stratification.data(), batch);
  }

  // The density less the part that depth explains: only its jumps are errors for upwinding to damp.
  const Nodal& layered_density(std::size_t batch, Nodal& room) const {
    const Nodal& difference = block_at<State>(task_.state, batch).density;
    if (domain_.stratification.empty()) return difference;
    for (int node = 0; node < E::nodes; ++node)
      room[node] = difference[node] + strata(batch)[Domain::layering][node];
    return room;
  }

  static void multiply(const Nodal& value, const Vector& flow, Vector& flux) {
#pragma GCC unroll 2
    for (int node = 0; node < E::nodes; ++node) {
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) flux[k][node] = value[node] * flow[k][node];
    }
  }

  [[gnu::noinline]] void add_sound_speed(std::size_t batch, Faces& speeds) const {
    GasBatch gas(domain_.law, E::nodes);
    domain_.evaluate_gas(batch, task_.state, gas);
    const Real sound_speed = largest_sound_speed(gas, E::nodes);
    for (int face = 0; face < E::faces; ++face) {
      for (Real& speed : speeds[face]) speed = abs(speed) + sound_speed * face_area(grid_, batch, face);
    }
  }

  // The penalty's velocity v expands both cells of a face, by q v each. Adding v [[q]] to the one
  // downstream makes that an upwind flux. On a hanging face only the fine side knows v, and takes it.
  void combine_sides(std::size_t batch, const Metric<E>& metric, const Published& own, Published& faces,
                     FaceTerms& upwinding) const {
    for (int face = 0; face < E::faces; ++face) {
      const Grid::FaceShape& shape = grid_.face_shape(batch, face);
      const Real tau = shape.share > 0 ? task_.penalty.on(shape) : Real{};
      for (int point = 0; point < E::face_points; ++point) {
        const auto half_jump = [&](int field) {
          return faces[field][face][point] = 0.5 * (faces[field][face][point] - own[field][face][point]);
        };
#pragma GCC unroll 4
        for (int field = volume_flux; field < signal; ++field)
          faces[field][face][point] = 0.5 * (own[field][face][point] - faces[field][face][point]);
        const Real speed = faces[signal][face][point];
        const Real pressure_jump = half_jump(pressure);
        const Real velocity = -2 * metric.weighed(tau, face, point) *
                              (own[mobility][face][point] + faces[mobility][face][point]) * pressure_jump;
        const Real received = 2 * (shape.share == 1 ? velocity : min(velocity, Real{}));
        upwinding.pressure[face][point] = -speed * pressure_jump;
        upwinding.density[face][point] = (received - speed) * half_jump(density);
        upwinding.compression[face][point] = received * half_jump(compression);
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i)
          upwinding.momentum[i][face][point] = (received - speed) * half_jump(momentum + i);
      }
    }
  }

  // Entering fluid brings the outer state.
  [[gnu::noinline]] void impose_boundary(std::size_t batch, std::size_t index, int face, const Slot& own,
                                         Published& faces, FaceTerms& upwinding) const {
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    const auto& state = block_at<State>(task_.state, batch);
    const Domain::Rest* rest = domain_.rest(batch);
    GasBatch gas(domain_.law, E::nodes);
    if (slot.open) domain_.evaluate_gas(batch, task_.state, gas);
    Leaving& leaving = task_.flows[index].advected = Leaving{};
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      const auto inside = [&](int field) { return own.faces[field][face][point]; };
      const auto trace = [&](const auto& nodal) { return grid_.on_face(face, point, nodal); };
      const auto impose = [&](Faces& target, Real value) {
        target[face][point] = slot.present > 0 ? value : target[face][point];
      };
      const Real flow = domain_.boundaries.flow_through(given, inside(pressure)) +
                        slot.gives_pressure * inside(volume_flux);
      const Real entering = min(flow, Real{});
      Real normal_momentum{};
      for (int i = 0; i < dimension; ++i) normal_momentum += inside(momentum + i) * given.normal[i];
      impose(faces[volume_flux], flow);
      for (int i = 0; i < dimension; ++i) {
        impose(faces[velocity_flux + i],
               slot.open ? flow * trace([&](int node) { return own.velocity[i][node]; }) : Real{});
        impose(upwinding.momentum[i],
               entering * (given.density * given.velocity[i] - inside(momentum + i)) +
                   slot.solid * faces[signal][face][point] * normal_momentum * given.normal[i]);
      }
      for (int field = momentum; field < mobility; ++field) impose(faces[field], Real{});
      for (Faces* target : {&upwinding.density, &upwinding.compression, &upwinding.pressure})
        impose(*target, Real{});
      if (!slot.open) continue;

      const Real inner_density = trace([&](int node) { return gas.density[node]; });
      const Real jump = given.density - inner_density;
      const Real excess = inside(pressure) - domain_.boundaries.outer_pressure(given);
      impose(upwinding.density, entering * jump);
      impose(upwinding.pressure, -given.is_supersonic * entering * excess);

      const Real tau = task_.penalty.on(grid_.face_shape(batch, face)) * grid_.face_girth(batch, face, point);
      const Real volume = flow + slot.gives_pressure * 2 * tau * inside(mobility) * excess;
      const Real inner_enthalpy = trace([&](int node) {
        return gas.energy[node] + gas.pressure[node] + gas.density[node] * rest[node].potential +
               domain_.kinetic_energy(state.density.data(), gas.density[node], node);
      });
      Real outer_enthalpy = given.enthalpy;
      for (int i = 0; i < dimension; ++i) outer_enthalpy += 0.5 * given.velocity[i] * given.velocity[i];
      leaving.mass += grid_.face_weight(point) * (volume * inner_density + entering * jump);
      leaving.energy +=
          grid_.face_weight(point) *
          (volume * inner_enthalpy + entering * (given.density * outer_enthalpy - inner_enthalpy));
    }
  }

  const Discretisation& domain_;
  const Grid& grid_;
  AdvectionTask task_;
  Weight weight_;
};

}  // namespace

void evaluate_advection(Discretisation& domain, const AdvectionTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::explicit_terms);
  with_element(domain.grid, [&]<class E>(E) { domain.pipeline.run(Advection<E>(domain, task)); });
}

}  // namespace brezza
