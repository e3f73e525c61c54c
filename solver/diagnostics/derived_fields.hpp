#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/case/case.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// A scalar that can be drawn or written.
struct FieldInfo {
  std::string name;   ///< as in result files, such as "gauge_pressure" or "velocity_x"
  std::string label;  ///< for people, such as "Gauge pressure"
  std::string unit;   ///< in SI, UTF-8; empty for pure numbers
  bool is_signed = false;
};

/// The fields that suit a gas law and a dimension. Vorticity is signed in 2D and a magnitude in 3D.
std::vector<FieldInfo> available_fields(const GasLaw& law, int dimension);
/// With its scalars and averages too.
std::vector<FieldInfo> available_fields(const Snapshot& snapshot);
bool is_built_in_field(std::string_view name);

/// A field at the snapshot's nodes. Velocity components beyond the dimension are 0. Throws
/// std::invalid_argument for an unknown name.
std::vector<double> nodal_values(const Snapshot& snapshot, std::string_view name);

/// For each cell, the largest |gradient| of the indicator's quantity at its nodes, or the largest
/// |vorticity|.
std::vector<double> cell_indicator(const Snapshot& snapshot, Indicator indicator);

}  // namespace brezza
