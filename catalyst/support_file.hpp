#pragma once

#include "solver/base/resources.hpp"

namespace brezza {

/// resources/catalyst/support/NAME.
inline std::string support_file(const std::string& name) {
  return std::filesystem::absolute(resources_folder() / "catalyst" / "support" / name).string();
}

}  // namespace brezza
