#include "solver/terms/expansion.hpp"

#include "solver/terms/pressure_gradient.hpp"

namespace brezza {

ExpansionResult evaluate_expansion(Discretisation& domain, const FlowView& view,
                                   const PressurePenalty& penalty, const ExpansionTask& task,
                                   Field& expansion, SlotFlows* flows) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  const Grid& grid = domain.grid;
  const Boundaries& boundaries = domain.boundaries;
  return with_element(grid, [&]<class E>(E) {
    using Nodal = typename E::Nodal;
    const PressureGradient<E> pressure(domain, view, PressureGradient<E>::Outside::given);
    const Divergence<E> divergence(domain, domain.second_round.data());
    const auto begin = [&](std::size_t batch, Fault& fault) {
      typename E::Faces leak;
      typename E::Vector gradient;
      typename E::Vector velocity;
      Nodal volume;
      pressure.find(batch, leak, gradient);
      task.move(batch, gradient[0].data(), volume.data(), velocity[0].data(), fault);
      Metric<E>(grid, batch).contravariant(velocity.data(), velocity);
      divergence.begin(batch, velocity, block_at<Nodal>(expansion.data(), batch),
                       [&](std::size_t slot, int face, int point) {
                         return pressure.given_flow(batch, slot, face, point);
                       });
      pressure.penalise(penalty, batch, leak);
      divergence.add_face_flux(batch, leak, volume);
      boundaries.for_each_slot(batch, [&](std::size_t slot, int face) {
        flows[slot].penalty_mass_flow = face_total(grid, leak[face]);
      });
    };
    const auto complete = [&](std::size_t batch, StateSums& sums) {
      auto& result = block_at<Nodal>(expansion.data(), batch);
      divergence.complete(batch, 1, result);
      task.expand(batch, result.data(), sums);
    };
    const auto fault = parallel_sum<Fault>(grid.batches, grid.batch_weight(), begin);
    divergence.share();
    return ExpansionResult{fault, parallel_sum<StateSums>(grid.batches, grid.batch_weight(), complete)};
  });
}

void add_pressure_gradient(Discretisation& domain, const Field& change, double factor, Real* state) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  with_element(domain.grid, [&]<class E>(E) {
    const PressureGradient<E> pressure(domain, {nullptr, change.data()}, PressureGradient<E>::Outside::zero);
    parallel_for(domain.grid.batches, domain.grid.batch_weight(), [&](std::size_t batch) {
      typename E::Faces jumps;
      typename E::Vector gradient;
      pressure.find(batch, jumps, gradient);
      auto& momentum = block_at<StateBlock<E>>(state, batch).momentum;
      for (int i = 0; i < E::dimension; ++i) {
        for (int node = 0; node < E::nodes; ++node) momentum[i][node] += factor * gradient[i][node];
      }
    });
  });
}

void add_velocity_divergence(Discretisation& domain, const Real* change, double factor, Field& result) {
  const PhaseTimes::Scope scope(domain.times, Work::implicit_terms);
  const Grid& grid = domain.grid;
  with_element(grid, [&]<class E>(E) {
    using Nodal = typename E::Nodal;
    const Divergence<E> divergence(domain, domain.second_round.data());
    Real* partial = domain.first_round.data();  // a state's face values take more room than a field
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      typename E::Vector flux;
      Metric<E>(grid, batch).contravariant(block_at<StateBlock<E>>(change, batch).momentum.data(), flux);
      divergence.begin(batch, flux, block_at<Nodal>(partial, batch),
                       [](std::size_t, int, int) { return Real{}; });
    });
    divergence.share();
    parallel_for(grid.batches, grid.batch_weight(), [&](std::size_t batch) {
      auto& values = block_at<Nodal>(partial, batch);
      divergence.complete(batch, factor, values);
      for (int node = 0; node < E::nodes; ++node) block_at<Nodal>(result.data(), batch)[node] += values[node];
    });
  });
}

}  // namespace brezza
