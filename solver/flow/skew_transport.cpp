#include "solver/flow/skew_transport.hpp"

namespace brezza {
namespace {

template <class E>
class SkewTransport {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using State = std::array<Nodal, E::dimension + 2>;
  static constexpr std::array<int, 2> carried{0, E::dimension + 1};

  // What a cell publishes: the outward u, the outward q u for each q, and each q.
  static constexpr int fluxes = 1;
  static constexpr int values = 3;
  static constexpr int fields = 5;
  using Published = std::array<typename E::Faces, fields>;

  struct Slot {
    Published faces;
    Vector velocity;  ///< contravariant
  };

 public:
  static constexpr std::size_t slot_packs = sizeof(Slot) / sizeof(Real);

  SkewTransport(const Domain& domain, const Real* state, Real* rates)
      : domain_(domain), state_(state), rates_(rates) {}

  void publish(std::size_t batch, Real* store, std::size_t place) const {
    const auto& state = block_at<State>(state_, batch);
    auto& [faces, velocity] = block_at<Slot>(store, place);
    Metric<E>(domain_.grid, batch).contravariant(&state[1], velocity);
    for (int node = 0; node < E::nodes; ++node) {
      const Real volume = 1 / (domain_.rest(batch)[node].density + state[0][node]);
      for (int k = 0; k < E::dimension; ++k) velocity[k][node] *= volume;
    }
    E::outward_trace(velocity, faces[0]);
    for (int which = 0; which < 2; ++which) {
      Vector flux;
      multiply(state[carried[which]], velocity, flux);
      E::outward_trace(flux, faces[fluxes + which]);
      E::trace(state[carried[which]], faces[values + which]);
    }
  }

  void finish(std::size_t batch, const FaceExchange::Store<Real>& published) const {
    const auto& [own, velocity] = block_at<Slot>(published.of(batch), 0);
    Published faces;
    domain_.grid.exchange.template gather<E, fields, values>(batch, published, faces.data());
    for (int field = 0; field < values; ++field) {
      for (int face = 0; face < E::faces; ++face) {
        for (int point = 0; point < E::face_points; ++point)
          faces[field][face][point] = 0.5 * (own[field][face][point] - faces[field][face][point]);
      }
    }
    for (int field = values; field < fields; ++field) halve_jumps(own[field], faces[field]);
    close_boundaries(batch, own, faces);

    Nodal expansion;
    E::weak_divergence(velocity, expansion);
    E::lift(faces[0], expansion);
    for (int which = 0; which < 2; ++which) {
      const Nodal& value = block_at<State>(state_, batch)[carried[which]];
      Vector work;
      Nodal excess;
      multiply(value, velocity, work);
      E::weak_divergence(work, excess);
      E::lift(faces[fluxes + which], excess);
      E::gradient(value, work);
      E::lift_gradient(faces[values + which], work);
      for (int node = 0; node < E::nodes; ++node) {
        Real sum = value[node] * expansion[node];
        for (int k = 0; k < E::dimension; ++k) sum += velocity[k][node] * work[k][node];
        excess[node] -= sum;
      }
      Metric<E>(domain_.grid, batch).per_volume(0.5, excess, excess);
      Nodal& rate = block_at<State>(rates_, batch)[carried[which]];
      for (int node = 0; node < E::nodes; ++node) rate[node] += excess[node];
    }
  }

 private:
  static void multiply(const Nodal& value, const Vector& velocity, Vector& flux) {
    for (int k = 0; k < E::dimension; ++k) {
      for (int node = 0; node < E::nodes; ++node) flux[k][node] = value[node] * velocity[k][node];
    }
  }

  // With these face values the two forms pass the same amount through a boundary.
  void close_boundaries(std::size_t batch, const Published& own, Published& faces) const {
    const FaceExchange& exchange = domain_.grid.exchange;
    for (std::size_t index = exchange.first_slot(batch); index < exchange.end_slot(batch); ++index) {
      const int face = exchange.slots()[index].face;
      const Boundaries::Slot& slot = domain_.boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        const Real through = (slot.inflow + slot.outflow) * own[0][face][point];
        for (auto& field : faces) field[face][point] *= 1 - slot.present;
        faces[0][face][point] += through;
        for (int which = 0; which < 2; ++which)
          faces[fluxes + which][face][point] += through * own[values + which][face][point];
      }
    }
  }

  const Domain& domain_;
  const Real* state_;
  Real* rates_;
};

}  // namespace

void add_skew_transport(Domain& domain, const Real* state, Real* rates) {
  const PhaseTimes::Scope scope(domain.times, Work::explicit_terms);
  with_element(domain.grid, [&]<class E>(E) {
    const SkewTransport<E> transport(domain, state, rates);
    constexpr std::size_t packs = SkewTransport<E>::slot_packs;
    domain.pipeline.run(
        packs,
        [&](std::size_t batch, Real* store, std::size_t place, std::size_t) {
          transport.publish(batch, store, place);
        },
        [&](std::size_t batch, const Real* store, const std::uint32_t* places) {
          transport.finish(batch, {store, packs, places});
        });
  });
}

}  // namespace brezza
