#pragma once

#include "solver/flow/domain.hpp"
#include "solver/flow/point_locator.hpp"
#include "solver/flow/records.hpp"
#include "solver/flow/snapshot.hpp"

namespace brezza {

/// A state and its pressure. Where a step does not resolve sound, that is the last stage's: the pressure that
/// the energy implies would magnify every error in the divergence by 1 / Mach^2.
struct FlowState {
  Field state;
  Field pressure;
};

/// Throws InputError for a state that the gas cannot be in.
FlowState initial_flow(const Domain& domain);

std::shared_ptr<Snapshot> make_snapshot(const Domain& domain, const FlowState& flow);

/// The same values as sampling a snapshot gives, without making one.
PointValues sample_flow(const Domain& domain, const FlowState& flow, const CellPoint& where);

}  // namespace brezza
