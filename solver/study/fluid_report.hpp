#pragma once

#include <optional>
#include <string>

namespace brezza {

/// A named fluid or a fluid file, and any two quantities of its state.
struct FluidQuery {
  std::string name;
  std::optional<std::string> eos;
  std::optional<double> pressure;
  std::optional<double> temperature;
  std::optional<double> density;
};

struct FluidReport {
  std::string json;
  std::string warning;  ///< empty if there is none
};

/// Throws InputError.
FluidReport report_fluid(const FluidQuery& query);

}  // namespace brezza
