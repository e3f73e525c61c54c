#pragma once

#include "gui/base/recording.hpp"

namespace brezza {

/// The keys in which two cases differ so as to give another flow.
std::vector<std::string> flow_differences(const Case& one, const Case& other);

/// Names two runs of one case after the settings in which they differ. False if they differ in none, or in
/// too many for a comparison to mean much.
bool name_by_difference(Recording& earlier, Recording& later);

}  // namespace brezza
