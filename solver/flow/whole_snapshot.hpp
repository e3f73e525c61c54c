#pragma once

#include "solver/flow/snapshot.hpp"

namespace brezza {

/// One snapshot of the cells of several, which have the same fields.
std::shared_ptr<Snapshot> joined_pieces(const std::vector<std::shared_ptr<Snapshot>>& pieces);

/// On the leading rank, the snapshot of the whole domain. The others get one without cells.
std::shared_ptr<const Snapshot> whole_snapshot(const std::shared_ptr<const Snapshot>& piece);

}  // namespace brezza
