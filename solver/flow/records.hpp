#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "solver/base/point.hpp"

namespace brezza {

struct Totals {
  double mass = 0;
  Point momentum{};
  double energy = 0;  ///< internal, kinetic and potential
  double kinetic_energy = 0;
};

/// degree * speed * step / cell diameter, the largest over the mesh.
struct CourantNumbers {
  double acoustic = 0;
  double advective = 0;
};

/// The force is the fluid's on the boundary; flows are positive outwards.
struct BoundaryLoad {
  std::string name;
  Point force{};
  double heat_flow = 0;
  double mass_flow = 0;

  /// Only a summary has these. The means are by area.
  double area = 0;
  double mean_pressure = 0;
  double mean_temperature = 0;
  std::optional<double> enthalpy_flow{};     ///< through an opening, with the kinetic energy
  std::optional<double> bulk_temperature{};  ///< of what passes through it, once mixed
  std::optional<double> drag_coefficient{};  ///< these are relative to the summary's reference
  std::optional<double> lift_coefficient{};
  std::optional<double> nusselt{};
  std::optional<double> temperature_difference{};  ///< that the Nusselt number is based on
};

struct PointValues {
  double density = 0;
  Point velocity{};
  double pressure = 0;
  double gauge_pressure = 0;
  double temperature = 0;
  std::vector<double> extras{};  ///< as in the snapshot; for a probe, the scalars
};

/// How a step was taken. The history gives the number.
enum class SchemeKind { low_mach = 1, shock = 2, paper = 3, fully_explicit = 4, steady = 5 };

/// What the change of each total leaves unexplained, relative to the flow: see docs/output.md.
struct BudgetDefects {
  double mass = 0;
  double energy = 0;
};

/// The state after a step, or the initial one as step 0.
struct StepRecord {
  long step = 0;
  double time = 0;
  double step_size = 0;
  long cells = 0;
  Totals totals;
  CourantNumbers courant;
  int fixed_point_iterations = 0;
  int pressure_iterations = 0;
  std::vector<PointValues> probes;  ///< in the case's order
  std::vector<BoundaryLoad> boundaries;
  SchemeKind scheme = SchemeKind::low_mach;
  double residual = 0;  ///< of a steady run
};

using Range = std::array<double, 2>;

/// The scales of the coefficients. Each has a few words that say where it comes from.
struct ReferenceScales {
  double length = 0;
  double speed = 0;
  double area = 0;  ///< for a metre of depth in planar 2D
  double density = 0;
  std::string length_is;
  std::string speed_is;
};

/// The run so far.
struct Summary {
  double time = 0;
  long steps = 0;
  long retried_steps = 0;
  long cells = 0;
  long nodes = 0;
  int threads = 1;
  std::map<std::string, double> errors;  ///< relative L2 errors of what [exact] determines
  Totals initial;
  Totals final;
  std::map<std::string, Range> range;  ///< of density, speed, pressure, gauge_pressure and temperature
  CourantNumbers courant;              ///< the run's maxima
  double fixed_point_per_stage = 0;
  double pressure_per_step = 0;
  std::vector<BoundaryLoad> boundaries;
  std::map<std::string, double> phase_seconds;  ///< wall time by part of the solver
  BudgetDefects budget;
  std::optional<bool> converged{};  ///< these are for a steady run
  double residual = 0;
  ReferenceScales reference{};
  std::optional<double> pressure_drop{};  ///< from the main inlet to the main outlet
  int ranks = 1;
  std::map<std::string, double> traffic{};  ///< the most reductions, messages and bytes that a rank has sent
};

/// What to expect of a case, from its initial and boundary states. Numbers that do not apply are empty.
struct Overview {
  long cells = 0;
  long nodes = 0;
  double length = 0;  ///< the domain's shortest extent
  double speed = 0;   ///< the largest given speed, or that which buoyancy or a pressure imbalance will cause
  double mach = 0;
  std::optional<double> reynolds;
  std::optional<double> prandtl;
  std::optional<double> froude;
  double step_size = 0;  ///< of the first step
  CourantNumbers courant;
  double memory_bytes = 0;
  ReferenceScales reference{};  ///< of the Reynolds and Rayleigh numbers
  std::optional<double> rayleigh{};
};

}  // namespace brezza
