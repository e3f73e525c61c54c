#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/base/saved_state.hpp"
#include "solver/case/case.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// One run of a case. It writes no files. One thread at a time may use it, and several may exist at once.
///
///     Simulation simulation(read_case("cold-bubble"));
///     while (!simulation.finished()) simulation.step();
class Simulation {
 public:
  /// Builds the mesh and the initial state, or throws InputError. `threads` = 0 takes OpenMP's default.
  explicit Simulation(const Case& settings, int threads = 0);
  /// Continues from `save()`. Throws InputError if the state does not fit the case.
  Simulation(const Case& settings, const SavedState& saved, int threads = 0);
  ~Simulation();
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;

  /// Takes one step, and adapts the mesh when due. Steps land on the output times and the end. After a
  /// RunError the simulation holds the last good state.
  void step();
  bool finished() const;
  /// True at time 0, at each multiple of output.interval, and at the end.
  bool at_output_time() const;

  const Case& settings() const;
  const StepRecord& record() const;
  std::shared_ptr<const Snapshot> snapshot() const;
  Summary summary() const;
  Overview overview() const;
  SavedState save() const;
  /// Warnings and notices raised since the last call.
  std::vector<std::string> take_warnings();

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace brezza
