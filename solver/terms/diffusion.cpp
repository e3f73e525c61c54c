#include "solver/terms/diffusion.hpp"

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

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
  using State = ConservedBlock<E>;
  using Friction = Stress<dimension>;
  using Values = std::array<Nodal, fields>;
  using Vectors = std::array<Vector, fields>;
  using Published = std::array<Faces, fields>;

 public:
  InteriorPenalty(Discretisation& domain, const DiffusionTask& task)
      : domain_(domain),
        grid_(domain.grid),
        task_(task),
        values_(domain.first_round.data()),
        fluxes_(domain.second_round.data()) {}

  void share_values() const { grid_.exchange.template share<E, fields>(values_); }
  void share_fluxes() const { grid_.exchange.template share<E, fields>(fluxes_); }

  void publish_values(std::size_t batch) const {
    Values values;
    load(batch, values);
    for (int field = 0; field < fields; ++field)
      E::trace(values[field], block_at<Published>(values_, batch)[field]);
  }

  void publish_fluxes(std::size_t batch, Largest& entropy_rate) const {
    const Metric<E> metric(grid_, batch);
    const auto& own = block_at<Published>(values_, batch);
    Published change;  // from the cell's face values to the numerical ones
    grid_.exchange.template gather<E, fields, 0>(batch, values_, change.data());
    grid_.turned_faces.turn<E>(batch, change.data());
    for (int field = 0; field < fields; ++field) halve_jumps(own[field], change[field]);
    domain_.boundaries.for_each_slot(
        batch, [&](std::size_t slot, int face) { impose_values(slot, face, own, change); });

    Values values;
    load(batch, values);
    Vectors slopes;
    Vectors gradients;
    Vectors flux;
    for (int field = 0; field < fields; ++field) E::gradient(values[field], slopes[field]);
    gradients = slopes;
    Nodal hoop;
    find_fluxes<false>(batch, metric, values, gradients, flux, hoop);
    auto& published = block_at<Published>(fluxes_, batch);
    for (int field = 0; field < fields; ++field) {
      metric.outward_trace(flux[field], published[field]);
      penalise(batch, metric, field, change[field], published[field]);
    }
    domain_.boundaries.for_each_slot(batch, [&](std::size_t slot, int face) {
      if (domain_.boundaries.slot(slot).exchanges_heat)
        exchange_heat(batch, slot, face, own[heat], published[heat], change[heat]);
      impose_fluxes(batch, slot, face, gradients, published);
    });
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point) {
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i) {
          published[heat][face][point] +=
              (own[i][face][point] + change[i][face][point]) * published[i][face][point];
        }
      }
    }
    domain_.boundaries.for_each_slot(batch, [&](std::size_t slot, int face) {
      task_.flows[slot].diffused_energy = face_total(grid_, published[heat][face]);
    });

    for (int field = 0; field < fields; ++field) metric.lift_gradient(change[field], slopes[field]);
    entropy_rate += {find_fluxes<true>(batch, metric, values, slopes, flux, hoop)};
    for (int k = 0; k < dimension; ++k) {
      for (int node = 0; node < E::nodes; ++node) {
#pragma GCC unroll 3
        for (int i = 0; i < dimension; ++i) flux[heat][k][node] += values[i][node] * flux[i][k][node];
      }
    }
    for (int field = 0; field < fields; ++field) E::weak_divergence(flux[field], values[field]);
    if constexpr (dimension == 2) {
      for (int node = 0; metric.exist() && node < E::nodes; ++node)
        values[1][node] += grid_.jacobian(batch, node) * metric.inverse_radius(node) * hoop[node];
    }
    add_rates(batch, metric, values);
  }

  void finish(std::size_t batch) const {
    Values divergence{};
    add_face_fluxes<E, fields>(grid_.exchange, batch, fluxes_, divergence.data(),
                               [&](Faces* gathered) { grid_.turned_faces.turn<E>(batch, gathered); });
    add_rates(batch, Metric<E>(grid_, batch), divergence);
  }

 private:
  static const Nodal& nodal(const Field& field, std::size_t batch) {
    return block_at<Nodal>(field.data(), batch);
  }

  void load(std::size_t batch, Values& values) const {
    const Vector& momentum = block_at<State>(task_.flow, batch).momentum;
    for (int node = 0; node < E::nodes; ++node) {
      const Real volume = 1 / nodal(task_.gas.density, batch)[node];
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) values[i][node] = momentum[i][node] * volume;
      values[heat][node] = nodal(task_.gas.temperature, batch)[node];
    }
  }

  // Turns `gradients` from reference to physical ones, and gives the contravariant -stress and -k grad T.
  // About an axis it also gives the stress round it. Returns the largest dissipation over rho T, if asked.
  template <bool WithDissipation>
  Real find_fluxes(std::size_t batch, const Metric<E>& metric, const Values& values, Vectors& gradients,
                   Vectors& flux, Nodal& hoop) const {
    for (Vector& gradient : gradients) metric.to_gradient(gradient);
    Real largest{};
    for (int node = 0; node < E::nodes; ++node) {
      Real dissipation{};
      const Real stretch = metric.exist() ? values[1][node] * metric.inverse_radius(node) : Real{};
      const Real round = Friction::find_flux(
          nodal(task_.gas.viscosity, batch)[node], stretch,
          [&](int i, int j) { return gradients[i][j][node]; },
          [&](int i, int j, Real value) {
            flux[i][j][node] = value;
            dissipation -= value * gradients[i][j][node];
          });
      if (metric.exist()) dissipation += stretch * (hoop[node] = round);
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i)
        flux[heat][i][node] =
            Conduction::flux(nodal(task_.gas.conductivity, batch)[node], gradients[heat][i][node]);
      if (WithDissipation) {
        largest = max(
            dissipation / (nodal(task_.gas.density, batch)[node] * nodal(task_.gas.temperature, batch)[node]),
            largest);
      }
    }
    for (Vector& vector : flux) metric.contravariant(vector.data(), vector);
    return largest;
  }

  // Turns the cell's outward flux into its share of the numerical one.
  void penalise(std::size_t batch, const Metric<E>& metric, int field, const Faces& change,
                Faces& flux) const {
    const Nodal& coefficient = nodal(field == heat ? task_.gas.conductivity : task_.gas.viscosity, batch);
    Faces own = flux;
    for (int face = 0; face < E::faces; ++face) {
      const Grid::FaceShape& shape = grid_.face_shape(batch, face);
      const Real penalty =
          2 * (field == heat ? thermal_penalty : viscous_penalty) * shape.share * shape.penalty;
      for (int point = 0; point < E::face_points; ++point) {
        flux[face][point] = 0.5 * own[face][point] - metric.weighed(penalty, face, point) *
                                                         coefficient[E::nearest_node(face, point)] *
                                                         change[face][point];
      }
    }
    domain_.boundaries.for_each_slot(batch, [&](std::size_t slot, int face) {
      const Real other_half = 0.5 * domain_.boundaries.slot(slot).present;
      for (int point = 0; point < E::face_points; ++point) flux[face][point] += other_half * own[face][point];
    });
  }

  static typename Friction::Vector vector_at(const Published& faces, int face, int point) {
    typename Friction::Vector vector;
    for (int i = 0; i < dimension; ++i) vector[i] = faces[i][face][point];
    return vector;
  }

  void impose_values(std::size_t index, int face, const Published& own, Published& change) const {
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      const auto impose = [&](int field, Real value) {
        change[field][face][point] = (1 - slot.present) * change[field][face][point] + value;
      };
      const auto velocity = Friction::boundary_change(slot, given, vector_at(own, face, point));
      for (int i = 0; i < dimension; ++i) impose(i, velocity[i]);
      impose(heat, Conduction::boundary_change(slot, given, own[heat][face][point]));
    }
  }

  [[gnu::noinline]] void exchange_heat(std::size_t batch, std::size_t index, int face, const Faces& own,
                                       Faces& flux, Faces& change) const {
    for (int point = 0; point < E::face_points; ++point) {
      const Real penalty = 2 * thermal_penalty * grid_.face_shape(batch, face).penalty *
                           grid_.face_girth(batch, face, point) *
                           nodal(task_.gas.conductivity, batch)[E::nearest_node(face, point)];
      Conduction::exchange(domain_.boundaries.point(index, point), own[face][point], penalty,
                           flux[face][point], change[face][point]);
    }
  }

  void impose_fluxes(std::size_t batch, std::size_t index, int face, const Vectors& gradients,
                     Published& flux) const {
    const Boundaries::Slot& slot = domain_.boundaries.slot(index);
    for (int point = 0; point < E::face_points; ++point) {
      const Boundaries::FacePoint& given = domain_.boundaries.point(index, point);
      const auto force = Friction::boundary_flux(slot, given, vector_at(flux, face, point), [&](int i) {
        Real slope{};
        for (int j = 0; j < dimension; ++j) {
          slope += given.normal[j] * grid_.on_face(face, point, [&](int node) {
            return nodal(task_.gas.viscosity, batch)[node] * gradients[i][j][node];
          });
        }
        return slope;
      });
      for (int i = 0; i < dimension; ++i) flux[i][face][point] = force[i];
      flux[heat][face][point] = Conduction::boundary_flux(slot, given, flux[heat][face][point]);
      if (PointFlows* points = task_.flows[index].points) {
        std::ranges::copy(force, points[point].viscous_force.begin());
        points[point].heat_flow = flux[heat][face][point];
      }
    }
    SlotFlows& flows = task_.flows[index];
    for (int i = 0; i < dimension; ++i) flows.viscous_force[i] = face_total(grid_, flux[i][face]);
    flows.heat_flow = face_total(grid_, flux[heat][face]);
  }

  void add_rates(std::size_t batch, const Metric<E>& metric, Values& divergence) const {
    if (task_.rates == nullptr) return;
    for (Nodal& values : divergence) metric.per_volume(-task_.factor, values, values);
    const Vector& momentum = block_at<State>(task_.flow, batch).momentum;
    auto& rates = block_at<State>(task_.rates, batch);
    for (int node = 0; node < E::nodes; ++node) {
      Real power{};
#pragma GCC unroll 3
      for (int i = 0; i < dimension; ++i) {
        rates.momentum[i][node] += divergence[i][node];
        power += momentum[i][node] * divergence[i][node];
      }
      rates.energy[node] += task_.energy == DiffusionTask::Energy::total
                                ? divergence[heat][node]
                                : divergence[heat][node] - power / nodal(task_.gas.density, batch)[node];
    }
  }

  const Discretisation& domain_;
  const Grid& grid_;
  DiffusionTask task_;
  Real* values_;
  Real* fluxes_;
};

}  // namespace

void TransportFields::fill(const Domain& domain, std::size_t batch, const GasBatch& gas) {
  const int nodes = domain.grid.nodes;
  for (int node = 0; node < nodes; ++node) {
    const std::size_t index = batch * nodes + node;
    density[index] = gas.density[node];
    temperature[index] = gas.temperature[node];
    const Transport::Coefficients found = domain.transport.at(gas, node);
    viscosity[index] = found.viscosity;
    conductivity[index] = found.conductivity;
  }
}

void TransportFields::fill(const Domain& domain, const FlowView& view) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  parallel_for(domain.grid.batches, domain.grid.batch_weight(), [&](std::size_t batch) {
    GasBatch gas(domain.law, domain.grid.nodes);
    domain.evaluate_gas(batch, domain.part(view.flow, batch, Layout::density),
                        view.pressure_of(domain.grid, batch), gas);
    fill(domain, batch, gas);
  });
}

double evaluate_diffusion(Discretisation& domain, const DiffusionTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  const Grid& grid = domain.grid;
  return with_element(grid, [&]<class E>(E) {
    const InteriorPenalty<E> diffusion(domain, task);
    parallel_for(grid.batches, grid.batch_weight(),
                 [&](std::size_t batch) { diffusion.publish_values(batch); });
    diffusion.share_values();
    const auto entropy_rate = parallel_sum<Largest>(
        grid.batches, grid.batch_weight(),
        [&](std::size_t batch, Largest& largest) { diffusion.publish_fluxes(batch, largest); });
    diffusion.share_fluxes();
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) { diffusion.finish(batch); });
    return lane_max(entropy_rate.value);
  });
}

}  // namespace brezza
