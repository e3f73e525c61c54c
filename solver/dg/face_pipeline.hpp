#pragma once

#include <map>

#include "solver/base/buffer.hpp"
#include "solver/base/parallel.hpp"
#include "solver/dg/face_exchange.hpp"

namespace brezza {

/// Runs the two passes of a face exchange as one. A batch publishes just before the first batch that reads
/// it, into a place that is reused after the last: so face values stay in the cache, and take next to no
/// memory. Threads publish their common batches twice, which is why publishing must write nothing else.
class FacePipeline {
 public:
  FacePipeline(const FaceExchange& exchange, std::size_t batches, std::size_t batch_weight)
      : exchange_(exchange), batches_(batches), batch_weight_(batch_weight) {}

  /// Calls kernel.publish(batch, store, place, next batch to publish) and kernel.finish(batch, published).
  /// The store has Kernel::slot_packs for each place, which begin with Kernel::Published.
  template <class Kernel>
  void run(const Kernel& kernel) {
    constexpr std::size_t packs = Kernel::slot_packs;
    using Published = typename Kernel::Published;
    constexpr FaceExchange::Shape shape{std::tuple_size_v<Published>,
                                        std::tuple_size_v<typename Published::value_type::value_type>};
    if (!exchange_.border_batches().empty()) share_border(kernel, shape);
    std::vector<Part>& parts = plan(packs);
    Chunks::one_each(parts.size()).run([&](std::size_t index) {
      Part& part = parts[index];
      std::size_t next = 0;
      for (std::size_t batch = part.first; batch < part.first + part.published_before.size(); ++batch) {
        for (; next < part.published_before[batch - part.first]; ++next) {
          const std::size_t other = part.order[next];
          if (other >= batches_) {
            exchange_.unpack(other, received_.data(), shape,
                             scalars(&part.store[part.places[other] * packs]));
            continue;
          }
          kernel.publish(
              other, part.store.data(), part.places[other],
              std::min<std::size_t>(part.order[std::min(next + 1, part.order.size() - 1)], batches_ - 1));
        }
        kernel.finish(batch, {part.store.data(), packs, part.places.data()});
      }
    });
  }

 private:
  /// The batches that other ranks read publish once more, beforehand.
  template <class Kernel>
  void share_border(const Kernel& kernel, FaceExchange::Shape shape) {
    const Halo::Border& border = exchange_.halo().faces();
    const std::size_t width = shape.fields * shape.points;
    sent_.resize(border.sent.size() * width);
    received_.resize(border.received.size() * width);
    parallel_for(exchange_.border_batches().size(), batch_weight_, [&](std::size_t index) {
      const std::size_t batch = exchange_.border_batches()[index];
      std::array<Real, Kernel::slot_packs> slot;
      kernel.publish(batch, slot.data(), 0, batch);
      exchange_.pack(batch, scalars(slot.data()), shape, sent_.data());
    });
    border.route.send_bytes(sent_.data(), received_.data(), width * sizeof(double));
  }

  /// One thread's run of batches.
  struct Part {
    std::size_t first = 0;
    std::vector<std::uint32_t> order;             ///< of publishing
    std::vector<std::uint32_t> published_before;  ///< for each batch, how many of `order`
    std::vector<std::uint32_t> places;
    Buffer<Real> store;
  };

  std::vector<Part>& plan(std::size_t packs);
  Part plan_part(std::size_t first, std::size_t end, std::size_t packs) const;

  const FaceExchange& exchange_;
  std::size_t batches_;
  std::size_t batch_weight_;
  std::vector<double> sent_;
  std::vector<double> received_;
  std::map<std::pair<int, std::size_t>, std::vector<Part>> plans_;  ///< by threads and packs
};

}  // namespace brezza
