#pragma once

#include <map>
#include <string>
#include <vector>

namespace brezza {

/// All that a simulation needs to go on bit for bit, as named arrays. Their order does not depend on the
/// processor's vector width or the thread count.
using SavedState = std::map<std::string, std::vector<double>>;

}  // namespace brezza
