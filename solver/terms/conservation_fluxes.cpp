#include "solver/terms/conservation_fluxes.hpp"

#include "solver/dg/gradient.hpp"
#include "solver/terms/gravity.hpp"
#include "solver/terms/upwinding.hpp"

namespace brezza {
namespace {

/// With D the central-flux divergence and G its negative adjoint, the momentum flux is taken as
/// (D(m u) + m . G u + u D m) / 2. That is conservative, and free of the aliasing that would feed kinetic
/// energy.
template <class E>
class ConservationFluxes {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;
  using Store = FaceExchange::Store<Real>;
  static constexpr int dimension = E::dimension;
  static constexpr int components = Layout{dimension}.components();
  static constexpr int energy = Layout{dimension}.energy();
  using State = std::array<Nodal, components>;

  // What a cell publishes: its outward fluxes, the signal speed times the area, its state and its velocity.
  static constexpr int signal = components;
  static constexpr int values = signal + 1;
  static constexpr int velocities = values + components;
  static constexpr int fields = velocities + dimension;

 public:
  using Published = std::array<Faces, fields>;

 private:
  struct Slot {
    Published faces;
    Nodal pressure;  ///< only where the pressure is explicit
  };

  struct Motion {
    Vector velocity;
    Vector mass_flux;  ///< contravariant
    Nodal carried;     ///< the energy that a unit of mass flux carries
    const Nodal& pressure;

    explicit Motion(const Slot& slot) : pressure(slot.pressure) {}
  };

 public:
  ConservationFluxes(const Discretisation& domain, const ConservationTask& task)
      : domain_(domain), grid_(domain.grid), task_(task), weight_(domain) {}

  static constexpr std::size_t slot_packs = sizeof(Slot) / sizeof(Real);

  void publish(std::size_t batch, Real* store, std::size_t place, std::size_t next) const {
    const Metric<E> metric(grid_, batch);
    const auto& state = block_at<State>(task_.view.flow, batch);
    auto& slot = block_at<Slot>(store, place);
    Nodal& pressure = slot.pressure;
    if (everything() || task_.flux == Flux::llf) pressure = block_at<Nodal>(task_.view.pressure, batch);
    GasBatch gas(domain_.law, E::nodes);
    if (everything() && !task_.knows_pressure)
      domain_.find_pressure(batch, state[0].data(), pressure.data(), gas);
    Motion motion(slot);
    find_motion(batch, metric, motion);

    Published& own = slot.faces;
    metric.outward_trace(motion.mass_flux, own[0]);
    Vector flux;
    for (int component = 1; component < components; ++component) {
      find_flux(metric, motion, component, flux);
      metric.outward_trace(flux, own[component]);
    }
    for (int component = 0; component < components; ++component) {
      prefetch(block_at<State>(task_.view.flow, next)[component]);
      E::trace(state[component], own[values + component]);
    }
    for (int i = 0; i < dimension; ++i) E::trace(motion.velocity[i], own[velocities + i]);
    metric.contravariant(motion.velocity.data(), flux);
    metric.plane_trace(flux, own[signal]);

    Real sound_speed{};
    if (task_.flux == Flux::llf) {
      domain_.evaluate_gas(batch, state[0].data(), pressure.data(), gas);
      sound_speed = largest_sound_speed(gas, E::nodes);
    }
    std::array<Real, dimension> wave_speeds;
    wave_speeds.fill(sound_speed);
    if (domain_.has_gravity && !domain_.settings.numerics.paper) add_buoyancy_speeds(batch, wave_speeds);
    for (int face = 0; face < E::faces; ++face) {
      const bool has_waves = task_.flux == Flux::llf || domain_.has_gravity;
      const Real waves = has_waves ? wave_speeds[face / 2] * face_area(grid_, batch, face) : Real{};
      for (Real& speed : own[signal][face]) speed = abs(speed) + waves;
    }
  }

  void finish(std::size_t batch, const Store& published) const {
    const Metric<E> metric(grid_, batch);
    const auto& slot = block_at<Slot>(published.of(batch), 0);
    const Published& own = slot.faces;
    Published faces;  // the neighbours' values, and then the numerical fluxes
    grid_.exchange.template gather<E, fields, signal + 1>(batch, published, faces.data());
    for (const int vector : {Layout::momentum(0), values + Layout::momentum(0), velocities})
      grid_.turned_faces.turn<E>(batch, &faces[vector]);
    Faces mass_flux;
    find_upwind_speeds<E>(grid_, batch, published, signal, own[signal], faces[signal]);
    combine_sides(own, faces, mass_flux);
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index) {
      impose_boundary(batch, index, slot, faces, mass_flux);
    }

    Motion motion(slot);
    find_motion(batch, metric, motion);
    Nodal mass_divergence;
    E::weak_divergence(motion.mass_flux, mass_divergence);
    E::lift(mass_flux, mass_divergence);
    Nodal divergence{};
    if (task_.part != ExplicitPart::without_continuity) divergence = mass_divergence;
    E::lift(faces[0], divergence);
    complete(batch, metric, Layout::density, divergence);

    Vector flux;
    for (int component = 1; component < components; ++component) {
      find_flux(metric, motion, component, flux);
      E::weak_divergence(flux, divergence);
      E::lift(faces[component], divergence);
      if (is_split() && component != energy) {
        const Nodal& velocity = motion.velocity[component - 1];
        E::gradient(velocity, flux);
        metric.lift_gradient(faces[velocities + component - 1], flux);
#pragma GCC unroll 2
        for (int node = 0; node < E::nodes; ++node) {
          Real sum = velocity[node] * mass_divergence[node];
#pragma GCC unroll 3
          for (int k = 0; k < dimension; ++k) sum += motion.mass_flux[k][node] * flux[k][node];
          divergence[node] += 0.5 * sum;
        }
      }
      // The pressure on the sides of a wedge pushes it outwards.
      for (int node = 0;
           metric.exist() && everything() && component == Layout::momentum(1) && node < E::nodes; ++node)
        divergence[node] -= grid_.jacobian(batch, node) * metric.inverse_radius(node) * motion.pressure[node];
      if (component == energy && is_stratified()) add_stratification(batch, mass_divergence, divergence);
      complete(batch, metric, component, divergence);
    }
  }

 private:
  bool everything() const {
    return task_.part == ExplicitPart::everything;
  }

  bool is_split() const {
    return task_.momentum_flux == MomentumFlux::split;
  }
  bool is_stratified() const {
    return task_.static_energy != nullptr;
  }
  const std::array<Nodal, dimension + 1>& stratification(std::size_t batch) const {
    return block_at<std::array<Nodal, dimension + 1>>(task_.static_energy, batch);
  }

  void add_stratification(std::size_t batch, const Nodal& mass_divergence, Nodal& divergence) const {
    const auto& enthalpy = stratification(batch);
    const auto& state = block_at<State>(task_.view.flow, batch);
    for (int node = 0; node < E::nodes; ++node) {
      Real climb{};
      for (int i = 1; i <= dimension; ++i) climb += state[i][node] * enthalpy[i][node];
      divergence[node] += enthalpy[0][node] * mass_divergence[node] + grid_.jacobian(batch, node) * climb;
    }
  }

  // Gravity waves of the mesh's scale are explicit signals too, and travel at a fraction of N h. Without this
  // a stratified fluid at rest would have no upwinding at all.
  void add_buoyancy_speeds(std::size_t batch, std::array<Real, dimension>& speeds) const {
    const Domain::Rest* rest = domain_.rest(batch);
    const Nodal& density = block_at<State>(task_.view.flow, batch)[0];
    Real lightest = rest[0].density + density[0];
    Real heaviest = lightest;
    for (int node = 1; node < E::nodes; ++node) {
      lightest = min(lightest, rest[node].density + density[node]);
      heaviest = max(heaviest, rest[node].density + density[node]);
    }
    const Real contrast = (heaviest - lightest) / heaviest;

    for (int k = 0; k < dimension; ++k) {
      const int length = (E::count - 1) * E::stride(k);
      const Real rise = rest[length].potential - rest[0].potential + rest[E::nodes - 1].potential -
                        rest[E::nodes - 1 - length].potential;
      speeds[k] += 0.2 * sqrt(0.5 * abs(rise) * contrast);
    }
  }

  void find_motion(std::size_t batch, const Metric<E>& metric, Motion& motion) const {
    const auto& state = block_at<State>(task_.view.flow, batch);
    const Domain::Rest* rest = domain_.rest(batch);
    const Nodal& pressure = motion.pressure;
    const ExplicitPart part = task_.part;
    for (int node = 0; node < E::nodes; ++node) {
      const Domain::Rest& base = rest[node];
      const Real volume = 1 / (base.density + state[0][node]);
      Real square{};
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) {
        const Real velocity = state[1 + i][node] * volume;
        motion.velocity[i][node] = velocity;
        square += velocity * velocity;
      }
      if (part == ExplicitPart::everything) {
        motion.carried[node] = volume * (state[energy][node] + pressure[node] + base.energy + base.pressure +
                                         base.density * base.potential);
      } else {
        motion.carried[node] = part == ExplicitPart::with_continuity
                                   ? 0.5 * square + block_at<Nodal>(task_.explicit_enthalpy, batch)[node]
                                   : 0.5 * square;
      }
    }
    for (int node = 0; is_stratified() && node < E::nodes; ++node)
      motion.carried[node] -= stratification(batch)[0][node];
    metric.contravariant(&state[1], motion.mass_flux);
  }

  void find_flux(const Metric<E>& metric, const Motion& motion, int component, Vector& flux) const {
    const Nodal& carried = component == energy ? motion.carried : motion.velocity[component - 1];
    const double share = component != energy && is_split() ? 0.5 : 1;
#pragma GCC unroll 2
    for (int node = 0; node < E::nodes; ++node) {
      const Real factor = share * carried[node];
#pragma GCC unroll 3
      for (int k = 0; k < dimension; ++k) flux[k][node] = factor * motion.mass_flux[k][node];
    }
    if (everything() && component != energy) metric.add_pressure(component - 1, motion.pressure, flux);
  }

  // The mass flux keeps its central part apart, in `mass_flux`; velocities become the change to the sides'
  // mean.
  static void combine_sides(const Published& own, Published& faces, Faces& mass_flux) {
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point) {
        const auto difference = [&](int field) {
          return 0.5 * (own[field][face][point] - faces[field][face][point]);
        };
        const Real speed = faces[signal][face][point];
        mass_flux[face][point] = difference(0);
        faces[0][face][point] = speed * difference(values);
#pragma GCC unroll 4
        for (int component = 1; component < components; ++component) {
          faces[component][face][point] = difference(component) + speed * difference(values + component);
        }
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i) faces[velocities + i][face][point] = -difference(velocities + i);
      }
    }
  }

  struct BoundaryFlux {
    Real central_mass;
    std::array<Real, components> rest;
  };

  // Where the pressure is given, the inner fluxes pass, and entering fluid adds its excess over them.
  BoundaryFlux boundary_flux(std::size_t batch, const Boundaries::Slot& slot,
                             const Boundaries::FacePoint& given, int face, int point, const Slot& own,
                             Real signal_speed) const {
    const auto inside = [&](int field) { return own.faces[field][face][point]; };
    const auto trace = [&](const Nodal& field) {
      return grid_.on_face(face, point, [&](int node) { return field[node]; });
    };
    const Real inner_pressure = everything() ? trace(own.pressure)
                                : slot.open  ? trace(block_at<Nodal>(task_.view.pressure, batch))
                                             : Real{};
    const Real given_flow = given.density * domain_.boundaries.flow_through(given, inner_pressure);
    const Real flow = given_flow + slot.gives_pressure * inside(0);
    const Real inner_density = inside(values) + grid_.on_face(face, point, [&](int node) {
      return domain_.rest(batch)[node].density;
    });
    const Real entering = (slot.gives_pressure > 0) & (inside(0) < 0) & (inner_density > 0)
                              ? inside(0) / inner_density
                              : Real{};
    std::array<Real, components> flux{entering * (given.density - inner_density)};
    Real normal_momentum{};
    Real outer_kinetic{};
    for (int i = 0; i < dimension; ++i) {
      normal_momentum += inside(values + 1 + i) * given.normal[i];
      outer_kinetic += 0.5 * given.velocity[i] * given.velocity[i];
    }
    Real pressure{};
    if (everything())
      pressure = slot.gives_pressure + given.is_supersonic > 0 ? domain_.boundaries.outer_pressure(given)
                                                               : inner_pressure;
    for (int i = 0; i < dimension; ++i) {
      flux[1 + i] = (given_flow + entering * given.density) * given.velocity[i] +
                    slot.gives_pressure * max(inside(0), Real{}) * inside(velocities + i) +
                    (pressure * given.area + slot.solid * signal_speed * normal_momentum) * given.normal[i];
      if (is_split()) flux[1 + i] -= 0.5 * flow * inside(velocities + i);
    }
    if (!slot.open) return {flow, flux};
    Real carried = outer_kinetic;
    if (everything()) carried += given.enthalpy;
    if (task_.part == ExplicitPart::with_continuity)
      carried += trace(block_at<Nodal>(task_.explicit_enthalpy, batch));
    if (is_stratified()) carried -= trace(stratification(batch)[0]);
    flux[energy] =
        given_flow * carried + slot.gives_pressure * inside(energy) + entering * given.energy_excess;
    return {flow, flux};
  }

  [[gnu::noinline]] void impose_boundary(std::size_t batch, std::size_t index, const Slot& own,
                                         Published& faces, Faces& mass_flux) const {
    const int face = grid_.exchange.slots()[index].face;
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    const auto present = slot.present > 0;
    Leaving& total = task_.flows[index].advected = Leaving{};
    if (everything()) task_.flows[index].penalty_mass_flow = Real{};
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      const auto [flow, flux] =
          boundary_flux(batch, slot, given, face, point, own, faces[signal][face][point]);
      total.mass += grid_.face_weight(point) *
                    (task_.part == ExplicitPart::without_continuity ? flux[0] : flux[0] + flow);
      total.energy += grid_.face_weight(point) * flux[energy];
      mass_flux[face][point] = present ? flow : mass_flux[face][point];
      for (int component = 0; component < components; ++component) {
        faces[component][face][point] = present ? flux[component] : faces[component][face][point];
      }
      for (int i = 0; i < dimension; ++i) faces[velocities + i][face][point] *= 1 - slot.present;
    }
  }

  // Turns a component's divergence into its rate, or its Runge-Kutta stage.
  void complete(std::size_t batch, const Metric<E>& metric, int component, Nodal& divergence) const {
    Nodal& result = block_at<State>(task_.result, batch)[component];
    const bool updates = task_.update.start != nullptr;
    Nodal& rate = updates ? divergence : result;
    metric.per_volume(-1, divergence, rate);
    prefetch_next(batch, component);
    if (domain_.has_gravity) add_gravity(batch, component, rate);
    if (updates) update(batch, component, rate, result);
  }

  void prefetch_next(std::size_t batch, int component) const {
    const std::size_t next = std::min(batch + 1, grid_.batches - 1);
    prefetch(block_at<State>(task_.result, next)[component]);
    if (task_.update.start != nullptr) prefetch(block_at<State>(task_.update.start, next)[component]);
  }

  // The energy includes the potential, so only gravity without one does work on it.
  void add_gravity(std::size_t batch, int component, Nodal& rate) const {
    const auto& state = block_at<ConservedBlock<E>>(task_.view.flow, batch);
    for (int k = 0; k < dimension; ++k) {
      if (component == Layout::momentum(k)) weight_.add(k, domain_.rest(batch), state.density, rate);
      const double gravity = domain_.background.periodic_gravity()[k];
      for (int node = 0; component == energy && gravity != 0 && node < E::nodes; ++node)
        rate[node] += gravity * state.momentum[k][node];
    }
  }

  void update(std::size_t batch, int component, const Nodal& rate, Nodal& result) const {
    const auto [first, blend, step] = task_.update;
    const Nodal& start = block_at<State>(first, batch)[component];
    const Nodal& state = block_at<State>(task_.view.flow, batch)[component];
    for (int node = 0; node < E::nodes; ++node)
      result[node] = start[node] + blend * (state[node] - start[node] + step * rate[node]);
  }

  const Discretisation& domain_;
  const Grid& grid_;
  ConservationTask task_;
  Weight weight_;
};

}  // namespace

void evaluate_conservation_fluxes(Discretisation& domain, const ConservationTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::explicit_terms);
  domain.boundaries.follow(task.view);
  with_element(domain.grid, [&]<class E>(E) { domain.pipeline.run(ConservationFluxes<E>(domain, task)); });
}

Field make_static_energy(Discretisation& domain) {
  const Case& settings = domain.settings;
  const Grid& grid = domain.grid;
  if (!domain.background.is_hydrostatic() || settings.numerics.paper ||
      (settings.background && settings.background->isentropic))
    return {};
  Field field = grid.make_field(1 + grid.dimension);
  for (std::size_t batch = 0; batch < grid.batches; ++batch) {
    for (int node = 0; node < grid.nodes; ++node) {
      const Domain::Rest& rest = domain.rest(batch)[node];
      field[batch * (1 + grid.dimension) * grid.nodes + node] =
          (rest.energy + rest.pressure) / rest.density + rest.potential;
    }
  }
  fill_gradient(grid, field, domain.first_round.data());
  return field;
}

}  // namespace brezza
