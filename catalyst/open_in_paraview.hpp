#pragma once

#include <filesystem>
#include <string>

namespace brezza {

/// True if the ParaView application is installed.
bool paraview_available();

/// Starts ParaView showing an output folder's last state, coloured by `field` (a FieldInfo name). It does not
/// wait, and ParaView outlives the caller. Throws InputError without ParaView or without fields to show.
void open_results_in_paraview(const std::filesystem::path& folder, const std::string& field);

/// Starts ParaView waiting for a live run, which it will show coloured by `field`. Returns the address to
/// pass to CatalystSender::start_live or CatalystOptions::live. Throws InputError without ParaView.
std::string open_live_in_paraview(const std::string& field);

}  // namespace brezza
