#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/run.hpp"

namespace brezza {

inline constexpr const char* default_live_address = "127.0.0.1:22222";

struct CatalystOptions {
  std::vector<std::string> scripts;  ///< files, or names of shipped scripts
  std::optional<std::string> live;   ///< HOST:PORT of a ParaView to stream to
  int live_every = 10;               ///< steps between live frames, or a second if that comes first
  bool follow_pause = false;         ///< the run waits while ParaView is paused
  /// Receives each line that the scripts print, on the sender's threads. If empty, standard error does.
  std::function<void(const std::string&)> on_output;
  /// Asked, on the run's thread, while the run waits for a helper. True gives up the wait: pass Ctrl-C or
  /// the Stop button here.
  std::function<bool()> interrupted;
};

enum class ScriptState { none, running, failed, done };
enum class LiveState { off, starting, waiting, connected, paused, failed };

struct CatalystStatus {
  ScriptState scripts = ScriptState::none;
  LiveState live = LiveState::off;
  std::string live_address;
  long script_frames = 0;  ///< states that the scripts have processed
  long live_frames = 0;    ///< states sent to ParaView
};

/// Feeds one run to ParaView Catalyst: add it to the run's observers. Scripts run in the output folder.
/// Its helper processes end with the run.
class CatalystSender : public RunObserver {
 public:
  /// Thread-safe.
  virtual CatalystStatus status() const = 0;
  /// Starts streaming in mid-run, or turns to another address. Thread-safe, and does not wait. Throws
  /// InputError for a bad address or without ParaView.
  virtual void start_live(const std::string& address) = 0;
};

/// Throws InputError if ParaView or a script is missing, or the address is bad. Scripts load on the first
/// state, which takes a few seconds: Run's constructor throws InputError if one fails. With neither scripts
/// nor `live` the sender starts nothing and costs nothing.
std::unique_ptr<CatalystSender> start_catalyst(CatalystOptions options);

struct ShippedScript {
  std::string name;  ///< for CatalystOptions::scripts
  std::string description;
};

std::vector<ShippedScript> shipped_scripts();

/// True if ParaView's Python, which runs the helper, is installed.
bool catalyst_available();

}  // namespace brezza
