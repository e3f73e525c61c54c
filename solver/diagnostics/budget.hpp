#pragma once

#include "solver/base/saved_state.hpp"
#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Mass and energy that leave the domain, as a rate or over a time.
struct Exchange {
  struct Amount {
    double net = 0;
    double gross = 0;  ///< with what enters counted too
  };

  Amount mass;
  Amount energy;

  void add(double factor, const Exchange& rate);
  /// Counts a source within the domain.
  Exchange& supply(double power);
  Exchange& supply(const Sources::Supply& sources);
};

/// Each sums one member of the slots' flows.
Exchange advected_exchange(const Discretisation& domain, const SlotFlows* flows);
Exchange acoustic_exchange(const Discretisation& domain, const SlotFlows* flows);
Exchange diffused_exchange(const Discretisation& domain, const SlotFlows* flows);

/// What a total should be, given all that has crossed the boundaries, and how far it has strayed.
struct Account {
  double expected = 0;
  double defect = 0;     ///< the sum of all excesses
  double exchanged = 0;  ///< gross
  double variation = 0;  ///< the largest that the flow has had within it
  double round_off = 0;  ///< of one sum over the nodes
  double noise = 0;      ///< how much of the defect round-off can explain

  void pay(const Exchange::Amount& amount);
  /// Books the excess of a total over what is expected, and returns it; 0 if it is only round-off.
  double book(double total);
  /// Books the excess, and goes on from that total.
  void accept(double total);
  double scale() const { return std::max(exchanged, variation); }
  double relative_defect() const;
};

struct Budget {
  Account mass;
  Account energy;

  /// Starts from these totals.
  void open(const Domain& domain, const Measures& measures);
  void pay(const Exchange& exchange);
  /// Books what is left of the totals' excesses, and notes the size of the flow.
  void accept(const Domain& domain, const Measures& measures);
  BudgetDefects defects() const { return {mass.relative_defect(), energy.relative_defect()}; }
  std::vector<double*> entries();
};

}  // namespace brezza
