#pragma once

#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

struct CaseCheck {
  Overview overview;
  std::vector<std::string> warnings;
};

/// Sets a case up as a run would, or throws InputError. Of a large mesh file it takes a sample of the cells.
CaseCheck check_case(const Case& settings);

}  // namespace brezza
