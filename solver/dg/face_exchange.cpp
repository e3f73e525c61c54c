#include "solver/dg/face_exchange.hpp"

#include <algorithm>

namespace brezza {

FaceExchange::FaceExchange(const Topology& topology, int lane_count, std::size_t batches,
                           bool repeat_last_cell)
    : halo_(topology),
      cells_(topology.cell_count()),
      first_ghost_(static_cast<int>(batches) * lane_count),
      stored_batches_(batches + (topology.ghosts.size() + lane_count - 1) / lane_count),
      faces_(topology.face_count()),
      starts_(batches + 1) {
  if (!topology.ghosts.empty()) border_faces_.resize(stored_batches_);
  for (const std::vector<Halo::Side>* sides : {&halo_.faces().sent, &halo_.faces().received}) {
    for (std::size_t item = 0; item < sides->size(); ++item) {
      const auto [cell, face] = (*sides)[item];
      border_faces_[stored(cell) / lane_count].push_back({item, stored(cell) % lane_count, face});
    }
  }
  for (std::size_t batch = 0; batch < std::min(batches, border_faces_.size()); ++batch) {
    if (!border_faces_[batch].empty()) border_batches_.push_back(batch);
  }
  std::vector<int> cells(lane_count);
  const int last = topology.cell_count() - 1;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    for (int lane = 0; lane < lane_count; ++lane) {
      const int cell = static_cast<int>(batch) * lane_count + lane;
      cells[lane] = cell <= last ? cell : repeat_last_cell ? last : -1;
    }
    for (int face = 0; face < topology.face_count(); ++face) add_face(topology, batch, face, cells);
    starts_[batch + 1] = {static_cast<std::uint32_t>(sources_.size()),
                          static_cast<std::uint32_t>(links_.size()),
                          static_cast<std::uint32_t>(slots_.size())};
  }
}

void FaceExchange::add_face(const Topology& topology, std::size_t batch, int face,
                            std::span<const int> cells) {
  const int lane_count = static_cast<int>(cells.size());
  const int words = pack_bytes / 4 / lane_count;
  // Appends the sources of the lanes for which `other_cell` gives a cell.
  const auto collect = [&](std::vector<Source>& sources, const auto& other_cell) {
    const auto first = static_cast<std::ptrdiff_t>(sources.size());
    for (int lane = 0; lane < lane_count && cells[lane] >= 0; ++lane) {
      const Neighbour& neighbour = topology.neighbour(cells[lane], face);
      const int other = stored(other_cell(neighbour));
      if (other < 0) continue;
      const auto other_batch = static_cast<std::uint32_t>(other / lane_count);
      auto source = std::find_if(sources.begin() + first, sources.end(), [&](const Source& known) {
        return known.batch == other_batch && known.from_face == neighbour.face &&
               known.orientation == neighbour.orientation;
      });
      if (source == sources.end()) {
        source = sources.insert(
            source,
            {other_batch, neighbour.face, static_cast<std::uint8_t>(face), neighbour.orientation, {}});
        source->words.fill(-1);
      }
      for (int word = 0; word < words; ++word) {
        source->words[lane * words + word] = static_cast<std::int8_t>(other % lane_count * words + word);
      }
    }
  };
  const auto first_source = std::ssize(sources_);
  collect(sources_, [](const Neighbour& other) { return other.kind == Neighbour::same ? other.index : -1; });
  for (Source& source : pairs_.emplace_back()) {
    const auto aligned = std::find_if(sources_.begin() + first_source, sources_.end(),
                                      [](const Source& other) { return other.orientation == 0; });
    if (aligned != sources_.end()) {
      source = *aligned;
      sources_.erase(aligned);
    } else {
      source.batch = static_cast<std::uint32_t>(batch);
      source.words.fill(-1);
    }
  }

  BoundarySlot slot{static_cast<int>(batch), face, {}};
  slot.boundary.fill(-1);
  bool touches_boundary = false;
  bool hangs = false;
  for (int lane = 0; lane < lane_count && cells[lane] >= 0; ++lane) {
    const Neighbour& other = topology.neighbour(cells[lane], face);
    hangs = hangs || other.kind == Neighbour::coarser || other.kind == Neighbour::finer;
    if (other.kind != Neighbour::boundary) continue;
    slot.boundary[lane] = other.index;
    touches_boundary = true;
  }
  if (touches_boundary) slots_.push_back(slot);

  for (int part = 0; hangs && part < topology.face_parts(); ++part) {
    for (const bool from_coarser : {true, false}) {
      const auto first = static_cast<std::uint32_t>(link_sources_.size());
      collect(link_sources_, [&](const Neighbour& other) {
        if (from_coarser) return other.kind == Neighbour::coarser && other.part == part ? other.index : -1;
        return other.kind == Neighbour::finer ? topology.fine_cells[other.index + part] : -1;
      });
      const auto end = static_cast<std::uint32_t>(link_sources_.size());
      if (end > first) {
        links_.push_back(
            {first, end, static_cast<std::uint8_t>(face), static_cast<std::uint8_t>(part), from_coarser});
      }
    }
  }
}

template <class Visit>
void FaceExchange::for_each_border_value(std::size_t batch, std::size_t lane_count, Shape shape,
                                         const Visit& visit) const {
  for (const auto& [item, lane, face] : border_faces_[batch]) {
    for (std::size_t field = 0; field < shape.fields; ++field) {
      for (std::size_t point = 0; point < shape.points; ++point)
        visit((item * shape.fields + field) * shape.points + point,
              ((field * faces_ + face) * shape.points + point) * lane_count + lane);
    }
  }
}

template <class Scalar>
void FaceExchange::pack(std::size_t batch, const Scalar* values, Shape shape, Scalar* sent) const {
  for_each_border_value(batch, pack_bytes / sizeof(Scalar), shape,
                        [=](std::size_t outer, std::size_t inner) { sent[outer] = values[inner]; });
}

template <class Scalar>
void FaceExchange::unpack(std::size_t batch, const Scalar* received, Shape shape, Scalar* values) const {
  for_each_border_value(batch, pack_bytes / sizeof(Scalar), shape,
                        [=](std::size_t outer, std::size_t inner) { values[inner] = received[outer]; });
}

template <class Scalar>
void FaceExchange::share(Scalar* published, Shape shape) const {
  constexpr std::size_t lane_count = pack_bytes / sizeof(Scalar);
  const std::size_t width = shape.fields * shape.points;
  const std::size_t stride = width * faces_ * lane_count;
  thread_local std::vector<Scalar> sent;
  thread_local std::vector<Scalar> received;
  sent.resize(std::max(sent.size(), halo_.faces().sent.size() * width));
  received.resize(std::max(received.size(), halo_.faces().received.size() * width));
  for (const std::size_t batch : border_batches_) pack(batch, published + batch * stride, shape, sent.data());
  halo_.faces().route.send_bytes(sent.data(), received.data(), width * sizeof(Scalar));
  for (std::size_t batch = first_ghost_ / lane_count; batch < stored_batches_; ++batch)
    unpack(batch, received.data(), shape, published + batch * stride);
}

template void FaceExchange::pack(std::size_t, const double*, Shape, double*) const;
template void FaceExchange::unpack(std::size_t, const double*, Shape, double*) const;
template void FaceExchange::share(float*, Shape) const;
template void FaceExchange::share(double*, Shape) const;

}  // namespace brezza
