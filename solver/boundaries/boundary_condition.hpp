#pragma once

#include <memory>

#include "solver/case/case.hpp"

namespace brezza {

/// What a boundary imposes on one face. The terms read this, and never ask for the type. A face that is given
/// neither the flow nor the pressure is solid.
struct BoundaryRule {
  bool gives_flow = false;      ///< the velocity through it
  bool gives_pressure = false;  ///< the flow through it is then free
  bool gives_velocity = false;  ///< to the viscous stress; otherwise du/dn = 0, or at a solid face no shear
  bool gives_temperature = false;  ///< to conduction; otherwise it gives the heat flux
  bool exchanges_heat = false;     ///< that flux follows the temperature
  bool absorbs = false;            ///< the given flow yields to the pressure, as that of a wave does

  bool is_solid() const { return !gives_flow && !gives_pressure; }
  bool holds_temperature() const { return gives_temperature || exchanges_heat; }
  bool operator==(const BoundaryRule&) const = default;
};

/// One point of a boundary.
struct Site {
  FormulaInputs inputs;
  Point normal{};         ///< outward
  double whole_area = 0;  ///< of its boundary
  /// For an opening, what the case's other tables say of the fluid there.
  double ambient_temperature = 0;
  double initial_gauge_pressure = 0;
};

/// The state outside a boundary. Pressures are gauge pressures, which keep their digits.
struct OuterState {
  Point velocity{};
  double temperature = 0;
  double density = 0;
  double heat_flux = 0;  ///< inward
  double gauge_pressure = 0;
  double mass_flux = 0;    ///< inward, where it is given in place of the velocity
  double conductance = 0;  ///< of a wall that exchanges heat
  double scalars = 0;      ///< their sum, for the step to follow
};

/// The flow just inside an opening.
struct InnerState {
  Point velocity{};
  double gauge_pressure = 0;
  double density = 0;
  double sound_speed = 0;
  double damping = 0;  ///< see OutflowDamper
};

/// What an opening imposes, given the flow inside.
struct Opening {
  double gauge_pressure = 0;
  double speed = 0;  ///< outward, where the flow is given
  double admittance =
      0;  ///< that speed rises by this times the inner pressure's excess over `gauge_pressure`
  bool is_supersonic = false;  ///< entering fluid then brings `gauge_pressure` too

  /// Of fluid that enters. The density is 0 where none does.
  Point velocity{};
  double density = 0;
  double entering_gauge_pressure = 0;
  double temperature = 0;  ///< 0 leaves it to the gas law
  double throttle = 1;     ///< the share of its density that a choked opening lets in
};

/// One boundary of a case. Each type is a file of this folder, with a line in `make_boundary_condition`.
class BoundaryCondition {
 public:
  BoundaryCondition(BoundarySettings settings, const Case& whole)
      : settings_(std::move(settings)), law_(*whole.fluid.law), dimension_(whole.mesh.dimension) {}
  virtual ~BoundaryCondition() = default;

  virtual BoundaryRule rule() const = 0;
  virtual bool chooses_rules() const { return false; }
  /// If it does, that of one face, from what is given at its middle. A flow `is_loud` while it is mostly
  /// sound.
  virtual BoundaryRule rule_at(const Site& /*site*/, const OuterState& /*given*/, bool /*is_loud*/) const {
    return rule();
  }
  /// The given values at a place and time. Throws InputError, naming the key, for one that is impossible.
  virtual OuterState give(const Site& site) const = 0;
  /// For an opening.
  virtual Opening follow(const Site& /*site*/, const BoundaryRule& /*rule*/, const OuterState& /*given*/,
                         const InnerState& /*inner*/) const {
    return {};
  }

  const BoundarySettings& settings() const { return settings_; }
  /// True if diffusion sees the scalar's outer value, as conduction sees a given temperature.
  bool holds_scalar(const std::string& name) const {
    return rule().gives_flow || (rule().is_solid() && settings_.scalars.contains(name));
  }
  bool has_formulas() const { return !formulas().empty(); }
  /// Leaving aside the scalars.
  bool depends_on_time() const;
  bool scalars_depend_on_time() const;

 protected:
  /// 0 where the case gives none.
  double value(const std::optional<Formula>& formula, const Site& site) const;
  double positive_value(const std::optional<Formula>& formula, const Site& site) const;
  Point given_velocity(const Site& site) const;
  /// The initial one where the case gives none.
  double given_gauge_pressure(const Site& site) const;
  /// Fills in the density or the temperature from the other, at the state's own pressure.
  OuterState completed(const Site& site, OuterState outer) const;
  /// The pressure that leaving fluid feels. That is `outside`, unless the flow is choked or supersonic.
  double back_pressure(const Site& site, const InnerState& inner, double outside) const;

  const BoundarySettings settings_;
  const GasLaw& law_;
  const int dimension_;

 private:
  std::vector<const Formula*> formulas() const;
};

using BoundaryFactory = std::unique_ptr<BoundaryCondition>(const BoundarySettings& settings,
                                                           const Case& whole);

BoundaryFactory make_boundary_condition, make_wall, make_slip_wall, make_inflow, make_outflow, make_reservoir,
    make_far_field;

}  // namespace brezza
