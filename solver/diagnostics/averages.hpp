#pragma once

#include "solver/flow/flow_state.hpp"

namespace brezza {

/// The mean over time of each quantity at each node, and the root mean square of its fluctuation about that.
class Averages {
 public:
  /// They start from this flow.
  Averages(const Domain& domain, const FlowState& flow);
  /// They go on from those on another mesh.
  Averages(const Domain& domain, const FlowState& flow, const Averages& earlier);

  /// The flow has come to this in a step of this size.
  void add(const FlowState& flow, double size);
  void add_to(Snapshot& snapshot) const;
  std::size_t components() const { return 2 * names_.size(); }

  /// For each quantity its mean, and then for each its variance.
  Field moments;
  double span = 0;

 private:
  void load(const FlowState& flow, std::size_t batch, Real* values) const;

  const Domain& domain_;
  std::vector<std::string> names_;
  Field last_;
};

}  // namespace brezza
