#pragma once

#include <memory>

#include "solver/case/case.hpp"

namespace brezza {

/// What a type of boundary imposes. The terms read this, and never ask for the type. A boundary that gives
/// neither the flow nor the pressure is solid.
struct BoundaryRule {
  bool gives_flow = false;         ///< the velocity through it, and the state of the fluid that enters
  bool gives_pressure = false;     ///< the flow through it is then free, and du/dn = 0
  bool gives_velocity = false;     ///< to the viscous stress; a solid boundary without it has no shear
  bool gives_temperature = false;  ///< to conduction; otherwise it gives the heat flux

  bool is_solid() const { return !gives_flow && !gives_pressure; }
};

/// The outer state at one point of a boundary.
struct OuterState {
  Point velocity{};
  double temperature = 0;
  double density = 0;
  double heat_flux = 0;  ///< inward
  double gauge_pressure = 0;
};

/// One boundary of a case. Each type is a file of this folder, with a line in `make_boundary_condition`.
class BoundaryCondition {
 public:
  BoundaryCondition(const BoundarySettings& settings, const Case& whole)
      : settings_(settings), law_(*whole.fluid.law), dimension_(whole.mesh.dimension) {}
  virtual ~BoundaryCondition() = default;

  virtual BoundaryRule rule() const = 0;
  /// The given values at a place and time. Throws InputError, naming the key, for one that is impossible.
  virtual OuterState give(const FormulaInputs& inputs, const Point& normal) const = 0;
  /// Completes the state of entering fluid from the pressure just inside.
  virtual void follow(double /*pressure*/, OuterState& /*outer*/) const {}

  bool has_formulas() const { return !formulas().empty(); }
  bool depends_on_time() const;

 protected:
  /// 0 where the case gives none.
  double value(const std::optional<Formula>& formula, const FormulaInputs& inputs) const;
  double positive_value(const std::optional<Formula>& formula, const FormulaInputs& inputs) const;
  Point given_velocity(const FormulaInputs& inputs) const;

  const BoundarySettings settings_;
  const GasLaw& law_;
  const int dimension_;

 private:
  std::vector<const Formula*> formulas() const;
};

using BoundaryFactory = std::unique_ptr<BoundaryCondition>(const BoundarySettings& settings,
                                                           const Case& whole);

BoundaryFactory make_boundary_condition, make_wall, make_slip_wall, make_inflow, make_outflow;

}  // namespace brezza
