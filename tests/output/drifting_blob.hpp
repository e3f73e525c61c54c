#pragma once

#include <string>
#include <vector>

#include "solver/case/read_case.hpp"
#include "solver/run.hpp"

namespace brezza::testing {

/// A small adaptive case whose mesh keeps changing.
inline constexpr const char* drifting_blob = R"toml(
title = "Blob <&> \"quoted\" $(x)"
[define]
blob = "exp(-60*((x - 0.3)^2 + (y - 0.4)^2))"
[mesh]
lower = [0, 0]
upper = [1, 1]
cells = [6, 6]
degree = 2
periodic = ["x"]
[fluid]
eos = "ideal"
gamma = 1.4
gas_constant = 1
[background]
pressure = 1000
[initial]
density = "1 + blob/2"
velocity = ["1 + blob/10", 0]
gauge_pressure = 0
[time]
end = 0.2
[adapt]
indicator = "density"
max_level = 2
every = 3
refine_above = 1
coarsen_below = 0.5
[output]
interval = 0.05
[[output.line]]
name = "across"
from = [0, 0.4]
to = [1, 0.4]
points = 21
[[output.probe]]
name = "gauge"
at = [0.45, 0.4]
)toml";

inline Case blob_case(const std::vector<std::string>& overrides = {}) {
  return parse_case(drifting_blob, overrides);
}

class Recorder : public RunObserver {
 public:
  void on_record(const StepRecord& record) override { records.push_back(record); }
  void on_warning(const std::string& message) override { warnings.push_back(message); }
  bool wants_snapshot(const StepRecord&, bool at_output_time) override { return at_output_time; }
  void on_snapshot(const std::shared_ptr<const Snapshot>& snapshot) override {
    snapshots.push_back(snapshot);
  }

  std::vector<StepRecord> records;
  std::vector<std::string> warnings;
  std::vector<std::shared_ptr<const Snapshot>> snapshots;
};

inline RunOptions into(const std::filesystem::path& folder, const std::vector<RunObserver*>& observers = {}) {
  RunOptions options;
  options.output = folder;
  options.observers = observers;
  return options;
}

inline RunStatus complete(const Case& settings, const RunOptions& options) {
  Run run(settings, options);
  while (run.status() == RunStatus::running) run.step();
  return run.status();
}

/// The message with which a run is refused, or nothing.
inline std::string refusal(const Case& settings, const RunOptions& options) {
  try {
    const Run run(settings, options);
    return {};
  } catch (const InputError& error) {
    return error.what();
  }
}

inline bool mentions(const std::string& text, const std::string& part) {
  return text.find(part) != std::string::npos;
}

}  // namespace brezza::testing
