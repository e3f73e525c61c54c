#include "solver/terms/scalar_flux.hpp"

#include "solver/terms/conduction.hpp"
#include "solver/terms/upwinding.hpp"

namespace brezza {
namespace {

template <class E>
class ScalarTerms {
  using Nodal = typename E::Nodal;
  using Vector = typename E::Vector;
  using Faces = typename E::Faces;

 public:
  ScalarTerms(Discretisation& domain, const ScalarTask& task)
      : domain_(domain),
        grid_(domain.grid),
        task_(task),
        first_(domain.first_round.data()),
        second_(domain.second_round.data()) {}

  ScalarOutflow advect() const {
    parallel_for(grid_.batches, grid_.batch_weight(), [this](std::size_t batch) {
      auto& [mass_flux, values] = block_at<Published>(first_, batch);
      const Metric<E> metric(grid_, batch);
      metric.plane_trace(flow(batch, metric), mass_flux);
      E::trace(value(batch), values);
    });
    grid_.exchange.template share<E, 2>(first_);
    const auto sums = parallel_sum<Sums<2>>(grid_.batches, grid_.batch_weight(),
                                            [this](std::size_t batch, Sums<2>& sum) { advect(batch, sum); });
    return {lane_sum(sums.values[0]), lane_sum(sums.values[1])};
  }

  void diffuse(double diffusivity) const {
    parallel_for(grid_.batches, grid_.batch_weight(),
                 [this](std::size_t batch) { E::trace(value(batch), block_at<Faces>(first_, batch)); });
    grid_.exchange.template share<E, 1>(first_);
    parallel_for(grid_.batches, grid_.batch_weight(),
                 [=, this](std::size_t batch) { publish_fluxes(batch, diffusivity); });
    grid_.exchange.template share<E, 1>(second_);
    parallel_for(grid_.batches, grid_.batch_weight(), [this](std::size_t batch) {
      add_face_fluxes<E, 1>(grid_.exchange, batch, second_, &rate(batch));
      finish(batch);
    });
  }

 private:
  using Published = std::array<Faces, 2>;

  const Nodal& value(std::size_t batch) const { return block_at<Nodal>(task_.value.data(), batch); }
  Nodal& rate(std::size_t batch) const { return block_at<Nodal>(task_.rate.data(), batch); }
  Real density(std::size_t batch, int node) const {
    return domain_.rest(batch)[node].density +
           block_at<StateBlock<E>>(task_.flow.data(), batch).density[node];
  }

  Vector flow(std::size_t batch, const Metric<E>& metric) const {
    Vector result;
    metric.contravariant(block_at<StateBlock<E>>(task_.flow.data(), batch).momentum.data(), result);
    return result;
  }

  void finish(std::size_t batch) const {
    for (int node = 0; node < E::nodes; ++node)
      rate(batch)[node] /= -grid_.jacobian(batch, node) * density(batch, node);
  }

  void advect(std::size_t batch, Sums<2>& leaving) const {
    const Metric<E> metric(grid_, batch);
    const Published& own = block_at<Published>(first_, batch);
    const FaceExchange::Store<Real> store{first_, sizeof(Published) / sizeof(Real)};
    Published faces;
    grid_.exchange.template gather<E, 2, 1>(batch, store, faces.data());
    Faces& upwinding = faces[0];
    Faces& change = faces[1];
    find_upwind_speeds<E>(grid_, batch, store, 0, own[0], upwinding);
    halve_jumps(own[1], change);
    for (int face = 0; face < E::faces; ++face) {
      for (int point = 0; point < E::face_points; ++point) upwinding[face][point] *= -change[face][point];
    }
    domain_.boundaries.for_each_slot(batch, [&](std::size_t index, int face) {
      const Boundaries::Slot& slot = domain_.boundaries.slot(index);
      for (int point = 0; point < E::face_points; ++point) {
        const Real mass = (slot.present - slot.solid) * metric.weighed(own[0][face][point], face, point);
        const Real brought =
            min(mass, Real{}) * (task_.outer[index * E::face_points + point] - own[1][face][point]);
        change[face][point] *= 1 - slot.present;
        upwinding[face][point] = slot.present > 0 ? brought : upwinding[face][point];
        const Real weight = grid_.face_weight(point) * grid_.shape(batch).counted;
        leaving += {{weight * mass, weight * (mass * own[1][face][point] + brought)}};
      }
    });
    along_flow(metric, flow(batch, metric), value(batch), change, rate(batch));
    E::lift(upwinding, rate(batch));
    finish(batch);
  }

  Vector flux(std::size_t batch, const Metric<E>& metric, double diffusivity, Vector slopes) const {
    metric.to_gradient(slopes);
    for (Nodal& component : slopes) {
      for (int node = 0; node < E::nodes; ++node) component[node] *= -diffusivity * density(batch, node);
    }
    metric.contravariant(slopes.data(), slopes);
    return slopes;
  }

  void publish_fluxes(std::size_t batch, double diffusivity) const {
    const Metric<E> metric(grid_, batch);
    const Faces& own = block_at<Faces>(first_, batch);
    Faces change;
    grid_.exchange.template gather<E, 1, 0>(batch, first_, &change);
    halve_jumps(own, change);
    Vector slopes;
    E::gradient(value(batch), slopes);
    Faces& published = block_at<Faces>(second_, batch);
    metric.outward_trace(flux(batch, metric, diffusivity, slopes), published);
    domain_.boundaries.for_each_slot(batch, [&](std::size_t index, int face) {
      const Real inside = 1 - domain_.boundaries.slot(index).present;
      for (int point = 0; point < E::face_points; ++point) {
        const std::size_t at = index * E::face_points + point;
        change[face][point] =
            inside * change[face][point] + task_.is_held[at] * (task_.outer[at] - own[face][point]);
        published[face][point] *= inside + 2 * task_.is_held[at];
      }
    });
    for (int face = 0; face < E::faces; ++face) {
      const Grid::FaceShape& shape = grid_.face_shape(batch, face);
      for (int point = 0; point < E::face_points; ++point) {
        const Real penalty =
            metric.weighed(2 * thermal_penalty * diffusivity * shape.share * shape.penalty, face, point);
        published[face][point] = 0.5 * published[face][point] -
                                 penalty * density(batch, E::nearest_node(face, point)) * change[face][point];
      }
    }
    metric.lift_gradient(change, slopes);
    E::weak_divergence(flux(batch, metric, diffusivity, slopes), rate(batch));
  }

  const Discretisation& domain_;
  const Grid& grid_;
  const ScalarTask& task_;
  Real* first_;
  Real* second_;
};

}  // namespace

ScalarOutflow advect_scalar(Discretisation& domain, const ScalarTask& task) {
  const PhaseTimes::Scope scope(domain.times, Work::explicit_terms);
  return with_element(domain.grid, [&]<class E>(E) { return ScalarTerms<E>(domain, task).advect(); });
}

void diffuse_scalar(Discretisation& domain, const ScalarTask& task, double diffusivity) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  with_element(domain.grid, [&]<class E>(E) { ScalarTerms<E>(domain, task).diffuse(diffusivity); });
}

}  // namespace brezza
