#include "solver/flow/whole_snapshot.hpp"

#include "solver/base/route.hpp"

namespace brezza {
namespace {

/// A copy of the first piece, in which each array is join(array), where array(piece) is that of any piece.
template <class Join>
std::shared_ptr<Snapshot> with_arrays(const Snapshot& first, const Join& join) {
  auto whole = std::make_shared<Snapshot>(first);
  const auto geometry = std::make_shared<CellGeometry>(*first.geometry);
  whole->geometry = geometry;
  geometry->levels = join([](const Snapshot& piece) { return piece.geometry->levels; });
  for (int k = 0; k < geometry->dimension; ++k) {
    geometry->positions[k] = join([k](const Snapshot& piece) { return piece.geometry->positions[k]; });
    whole->velocity[k] = join([k](const Snapshot& piece) { return piece.velocity[k]; });
  }
  for (const auto member : {&Snapshot::density, &Snapshot::gauge_pressure, &Snapshot::background_pressure,
                            &Snapshot::temperature})
    *whole.*member = join([member](const Snapshot& piece) { return piece.*member; });
  for (std::size_t extra = 0; extra < first.extras.size(); ++extra)
    whole->extras[extra].values = join([extra](const Snapshot& piece) { return piece.extras[extra].values; });
  return whole;
}

}  // namespace

std::shared_ptr<Snapshot> joined_pieces(const std::vector<std::shared_ptr<Snapshot>>& pieces) {
  return with_arrays(*pieces.front(), [&](const auto& array) {
    decltype(array(*pieces.front())) all;
    for (const std::shared_ptr<Snapshot>& piece : pieces) {
      const auto values = array(*piece);
      all.insert(all.end(), values.begin(), values.end());
    }
    return all;
  });
}

std::shared_ptr<const Snapshot> whole_snapshot(const std::shared_ptr<const Snapshot>& piece) {
  if (!ranks::are_several()) return piece;
  return with_arrays(*piece, [&](const auto& array) { return collected(array(*piece)); });
}

}  // namespace brezza
