#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace brezza {

/// What ParaView colours by.
struct ShownInParaView {
  std::string field;  ///< a FieldInfo name, or "temperature_anomaly"
  /// For the anomaly, which no file holds: the background's pressure and temperature in turn, level by level.
  std::vector<double> background{};
};

/// True if the ParaView application is installed.
bool paraview_available();

/// Starts ParaView showing an output folder's last state. It does not
/// wait, and ParaView outlives the caller. Throws InputError without ParaView or without fields to show.
void open_results_in_paraview(const std::filesystem::path& folder, const ShownInParaView& shown);

/// Starts ParaView waiting for a live run. Returns the address to
/// pass to CatalystSender::start_live or CatalystOptions::live. Throws InputError without ParaView.
std::string open_live_in_paraview(const ShownInParaView& shown);

}  // namespace brezza
