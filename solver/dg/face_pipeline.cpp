#include "solver/dg/face_pipeline.hpp"

namespace brezza {

std::vector<FacePipeline::Part>& FacePipeline::plan(std::size_t packs) {
  const int threads = Chunks(batches_, batch_weight_).threads();
  std::vector<Part>& parts = plans_[{threads, packs}];
  while (std::ssize(parts) < threads) {
    parts.push_back(
        plan_part(batches_ * parts.size() / threads, batches_ * (parts.size() + 1) / threads, packs));
  }
  return parts;
}

FacePipeline::Part FacePipeline::plan_part(std::size_t first, std::size_t end, std::size_t packs) const {
  constexpr auto none = static_cast<std::uint32_t>(-1);
  const auto for_each_needed = [&](std::size_t batch, const auto& visit) {
    visit(batch);
    exchange_.for_each_source(batch, visit);
  };
  std::vector<std::size_t> last_reader(exchange_.stored_batches());
  for (std::size_t batch = first; batch < end; ++batch) {
    for_each_needed(batch, [&](std::size_t other) { last_reader[other] = batch; });
  }
  Part part{first, {}, {}, std::vector<std::uint32_t>(exchange_.stored_batches(), none), {}};
  std::vector<std::uint32_t> vacant;
  std::uint32_t count = 0;
  for (std::size_t batch = first; batch < end; ++batch) {
    for_each_needed(batch, [&](std::size_t other) {
      if (part.places[other] != none) return;
      if (vacant.empty()) vacant.push_back(count++);
      part.places[other] = vacant.back();
      vacant.pop_back();
      part.order.push_back(static_cast<std::uint32_t>(other));
    });
    part.published_before.push_back(static_cast<std::uint32_t>(part.order.size()));
    for_each_needed(batch, [&](std::size_t other) {
      if (last_reader[other] != batch) return;
      last_reader[other] = batches_;
      vacant.push_back(part.places[other]);
    });
  }
  part.store = Buffer<Real>(count * packs);
  return part;
}

}  // namespace brezza
