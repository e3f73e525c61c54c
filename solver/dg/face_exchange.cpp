#include "solver/dg/face_exchange.hpp"

#include <algorithm>

namespace brezza {

FaceExchange::FaceExchange(const Topology& topology, int lane_count, std::size_t batches,
                           bool repeat_last_cell)
    : faces_(topology.face_count()), starts_(batches + 1) {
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
      const int other = other_cell(neighbour);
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

}  // namespace brezza
