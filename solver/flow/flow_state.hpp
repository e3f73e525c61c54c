#pragma once

#include "solver/flow/domain.hpp"
#include "solver/flow/point_locator.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// The flow between steps.
struct FlowState {
  Field state;
  /// The total energy if a scheme in conservation form made the state; otherwise empty. Where that scheme
  /// outruns sound, the state's pressure is that of its last stage, not the one that this energy implies.
  Field energy;
  std::vector<Field> scalars{};  ///< in the case's order
};

/// The flow as the schemes in conservation form hold it.
struct ConservedFlow {
  Field state;
  Field pressure;

  explicit ConservedFlow(const Domain& domain)
      : state(domain.make_state()), pressure(domain.grid.make_field()) {}
  FlowView view() const { return {state.data(), pressure.data()}; }
};

void convert(const Domain& domain, const FlowState& from, ConservedFlow& to);
void convert(const Domain& domain, const ConservedFlow& from, FlowState& to);

/// Throws InputError for a state that the gas cannot be in.
FlowState initial_flow(const Domain& domain);

/// The mean over the volume.
Point mean_velocity(const Domain& domain, const Field& state);

std::shared_ptr<Snapshot> make_snapshot(const Domain& domain, const FlowState& flow);

/// The same values as sampling a snapshot gives, without making one.
PointValues sample_flow(const Domain& domain, const FlowState& flow, const CellPoint& where);

}  // namespace brezza
