#include "catalyst/open_in_paraview.hpp"

#include <atomic>
#include <cstdlib>

#include "catalyst/live_address.hpp"
#include "catalyst/sender.hpp"
#include "catalyst/support_file.hpp"
#include "solver/base/errors.hpp"
#include "solver/base/process.hpp"
#include "solver/output/files.hpp"
#include "solver/output/vtu.hpp"

namespace brezza {
namespace {

bool has_paraview_settings() {
  const char* const chosen = std::getenv("XDG_CONFIG_HOME");
  const char* const home = std::getenv("HOME");
  const std::filesystem::path folder =
      chosen != nullptr ? chosen : std::string(home != nullptr ? home : "") + "/.config";
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder / "ParaView", error)) {
    if (entry.path().extension() == ".ini" && !entry.path().stem().string().ends_with("-dr")) return true;
  }
  return false;
}

/// The script is fixed. What it should show reaches it through the environment, as plain text.
void start_paraview(Command command, const ShownInParaView& shown) {
  const std::optional<std::filesystem::path> program = find_on_path("paraview");
  if (!program)
    throw InputError({}, "ParaView is not installed: install the packages paraview and python3-paraview");
  command.program = *program;
  command.arguments.insert(command.arguments.end(), {"--script", support_file("show.py")});
  // Someone who has never opened ParaView would find its welcome dialog covering the view.
  if (!has_paraview_settings()) command.arguments.emplace_back("--disable-registry");
  command.environment["BREZZA_SHOW_FIELD"] = shown.field;
  command.environment["BREZZA_SHOW_BACKGROUND"] = csv_line(shown.background);
  if (!start_detached(command)) throw InputError({program->string(), 0, ""}, "could not be started");
}

}  // namespace

bool paraview_available() {
  return find_on_path("paraview").has_value();
}

void open_results_in_paraview(const std::filesystem::path& folder, const ShownInParaView& shown) {
  const std::filesystem::path series = std::filesystem::absolute(folder / "fields.pvd");
  std::error_code error;
  if (!std::filesystem::exists(series, error) || read_series(series).empty()) {
    throw InputError({folder.string(), 0, ""}, "holds no fields to show");
  }
  Command command;
  command.environment["BREZZA_SHOW_SERIES"] = series.string();
  start_paraview(command, shown);
}

std::string open_live_in_paraview(const ShownInParaView& shown) {
  // Each ParaView needs a port of its own, and one that was just started may not hold its port yet.
  static std::atomic<int> started = 0;
  LiveAddress address = LiveAddress::parse(default_live_address);
  address.port += started++ % 1000;
  for (int attempt = 0; attempt < 100 && address.may_be_listening(); ++attempt) ++address.port;
  Command command;
  command.arguments = {"--live", std::to_string(address.port)};
  command.environment["BREZZA_SHOW_SERIES"] = "";
  start_paraview(command, shown);
  return address.text();
}

}  // namespace brezza
