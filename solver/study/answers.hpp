#pragma once

#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

/// A figure that an engineer would report.
struct Answer {
  std::string label;  ///< such as "Drag coefficient of cylinder"
  std::string key;    ///< its dotted name in the summary
  double value = 0;
  std::string unit;
  std::string basis{};  ///< what else one must know to compare it
};

/// Those that apply to a run, the most wanted first.
std::vector<Answer> list_answers(const Case& settings, const Summary& summary);

/// The summary with its coefficients based on other scales.
Summary with_reference(Summary summary, const ReferenceScales& reference);

/// Overrides that make a case's cells about 1.5 times as fine, or raise its degree. Empty if neither can be.
std::vector<std::string> finer_mesh(const Case& settings);

}  // namespace brezza
