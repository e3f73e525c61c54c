#pragma once

#include "solver/case/case.hpp"
#include "solver/case/case_values.hpp"

namespace brezza {

/// A fluid file is sought in `folder`.
FluidSettings read_fluid(CaseValues& values, const std::filesystem::path& folder);

/// Throws InputError.
FluidFile read_fluid_file(const std::filesystem::path& path);

}  // namespace brezza
