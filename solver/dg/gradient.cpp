#include "solver/dg/gradient.hpp"

namespace brezza {

void fill_gradient(const Grid& grid, Field& field, Real* scratch) {
  with_element(grid, [&]<class E>(E) {
    using Faces = typename E::Faces;
    struct Block {
      typename E::Nodal value;
      typename E::Vector gradient;
    };
    for (std::size_t batch = 0; batch < grid.batches; ++batch) {
      E::trace(block_at<Block>(field.data(), batch).value, block_at<Faces>(scratch, batch));
    }
    grid.exchange.share<E, 1>(scratch);
    for (std::size_t batch = 0; batch < grid.batches; ++batch) {
      Faces change;
      grid.exchange.gather<E, 1, 0>(batch, scratch, &change);
      halve_jumps(block_at<Faces>(scratch, batch), change);
      for (std::size_t index = grid.exchange.first_slot(batch); index < grid.exchange.end_slot(batch);
           ++index) {
        const FaceExchange::BoundarySlot& slot = grid.exchange.slots()[index];
        Real inner{};
        for (int lane = 0; lane < lanes; ++lane) inner[lane] = slot.boundary[lane] < 0 ? 1 : 0;
        for (Real& value : change[slot.face]) value *= inner;
      }
      auto& [value, gradient] = block_at<Block>(field.data(), batch);
      E::gradient(value, gradient);
      const Metric<E> metric(grid, batch);
      metric.lift_gradient(change, gradient);
      metric.to_gradient(gradient);
    }
  });
}

}  // namespace brezza
