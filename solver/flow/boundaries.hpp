#pragma once

#include <string>
#include <vector>

#include "solver/flow/background.hpp"

namespace brezza {

/// The boundary conditions, on the boundary slots of the grid's face exchange.
class Boundaries {
 public:
  /// Each mask is 1 in the lanes that it describes and 0 in the others.
  struct Slot {
    Real present;
    Real inflow;
    Real outflow;
    Real no_slip;  ///< the whole velocity is given: a wall of a viscous fluid, or an inflow
    Real slip;     ///< only the normal velocity is given, as zero
    Real fixed_temperature;
    bool open;  ///< some lane is an inflow or an outflow

    // What the last evaluation of the equations sent out through the face.
    std::array<Real, 3> viscous_force;
    Real heat_flow;
    Real penalty_flow;
  };

  struct FacePoint {
    std::array<Real, 3> normal;  ///< outward, of unit length
    Real area;
    std::array<Real, 3> velocity;
    Real temperature;
    Real heat_flux;       ///< inward
    Real gauge_pressure;  ///< of an outflow
    Real mass_flow;       ///< of an inflow: rho u . n times `area`, so negative
    Real enthalpy;        ///< of an inflow, with the potential
  };

  /// Throws InputError for values that are impossible at time 0.
  Boundaries(const Case& settings, const Grid& grid, const Background& background);

  const std::vector<std::string>& names() const { return names_; }
  const BoundarySettings& condition(int boundary) const { return conditions_[boundary]; }
  Slot& slot(std::size_t index) { return slots_[index]; }
  const Slot& slot(std::size_t index) const { return slots_[index]; }
  const FacePoint& point(std::size_t slot, int point) const {
    return points_[slot * grid_.face_points + point];
  }

  /// Throws InputError if a formula fails at that time.
  void set_time(double time);
  /// An inflow's density and enthalpy follow the pressure just inside. `pressure` is one of `components`.
  void update_inflow(const Real* pressure, int components);

  /// Added to every outflow's pressure.
  double outflow_offset = 0;

  /// The fastest given velocity, and the largest sum over directions of |u_k| / h_k that it means.
  double speed() const { return speed_; }
  double crossing_rate() const { return crossing_rate_; }
  /// The least and the largest given temperature; zeros if there is none.
  std::array<double, 2> temperatures() const;
  /// True if a wall or an inflow gives a temperature or a heat flux.
  bool heats() const;
  bool has(BoundaryType type) const;

 private:
  /// One lane of one face point.
  struct Place {
    std::size_t slot;
    int point;
    int lane;
    int boundary;
    FormulaInputs inputs;
    double density = 0;  ///< where an inflow gives it
  };

  void add_slot(std::size_t index, const Background& background);
  void evaluate(Place& place);

  const Grid& grid_;
  const GasLaw& law_;
  const Background& background_;
  bool viscous_;
  std::vector<std::string> names_;
  std::vector<BoundarySettings> conditions_;
  Buffer<Slot> slots_;
  Buffer<FacePoint> points_;
  std::vector<Place> places_;  ///< those with given values
  bool unsteady_ = false;
  double time_ = 0;
  double speed_ = 0;
  double crossing_rate_ = 0;
};

}  // namespace brezza
