#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/boundaries/boundary_condition.hpp"
#include "solver/flow/domain.hpp"
#include "solver/flow/interval.hpp"

namespace brezza {

/// The boundary conditions, laid out for the kernels on the boundary slots of the grid's face exchange.
class Boundaries {
 public:
  /// A BoundaryRule for each lane: a mask is 1 in the lanes that it describes and 0 in the others.
  struct Slot {
    Real present;
    Real solid;
    Real gives_flow;
    Real gives_pressure;
    Real gives_velocity;
    Real slides;  ///< solid, and without shear
    Real gives_temperature;
    bool open;  ///< some lane is not solid
  };

  struct FacePoint {
    std::array<Real, 3> normal;  ///< outward, of unit length
    Real area;
    std::array<Real, 3> velocity;
    Real temperature;
    Real heat_flux;    ///< inward
    Real pressure;     ///< above the solver's background at level 0
    Real volume_flow;  ///< u . n times `area`, so negative where fluid enters
    Real density;      ///< this and the enthalpy are those of entering fluid
    Real enthalpy;     ///< with the potential
  };

  /// The extremes of the values that are given now.
  struct Extremes {
    double speed = 0;
    double crossing_rate = 0;  ///< the sum over directions of |u_k| / h_k
    Interval temperature;      ///< of walls, and of inflows that give it
    Interval wall_temperature;
    Interval heat_flux;
    Interval entering_entropy;
  };

  /// Throws InputError for values that are impossible at time 0.
  explicit Boundaries(const Domain& domain);

  const std::vector<std::string>& names() const { return names_; }
  const BoundaryRule& rule(int boundary) const { return rules_[boundary]; }
  /// True if the rule of some boundary has this property.
  template <class Property>
  bool any(const Property& property) const {
    return std::ranges::any_of(rules_, property);
  }
  bool is_closed() const { return std::ranges::all_of(rules_, &BoundaryRule::is_solid); }
  bool depends_on_time() const { return unsteady_; }
  bool opening_depends_on_time() const { return unsteady_opening_; }

  const Slot& slot(std::size_t index) const { return slots_[index]; }
  const FacePoint& point(std::size_t slot, int point) const {
    return points_[slot * grid_.face_points + point];
  }
  Real outer_pressure(const FacePoint& point) const {
    return point.pressure - domain_.pressure_level() + pressure_offset;
  }
  const Extremes& extremes() const { return extremes_; }

  /// Calls visit(slot's index, face) for each boundary slot of a batch.
  template <class Visit>
  void for_each_slot(std::size_t batch, const Visit& visit) const {
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index)
      visit(index, grid_.exchange.slots()[index].face);
  }

  /// Throws InputError if a formula fails at that time.
  void set_time(double time);
  /// Entering fluid takes the pressure just inside.
  void follow(const FlowView& view);
  /// The given values at a time, at no more than `most` points of each boundary that changes.
  void sample(double time, std::size_t most, std::vector<OuterState>& states) const;

  /// Added to every given pressure.
  double pressure_offset = 0;

 private:
  /// One lane of one face point.
  struct Place {
    std::size_t slot;
    int point;
    int lane;
    FormulaInputs inputs;
    Point normal;
    Background::Rest rest;
    OuterState outer;
  };

  void add_slot(std::size_t index);
  void evaluate(int boundary, Place& place);
  void evaluate_all();

  const Domain& domain_;
  const Grid& grid_;
  std::vector<std::string> names_;
  std::vector<std::unique_ptr<BoundaryCondition>> conditions_;
  std::vector<BoundaryRule> rules_;
  std::vector<std::vector<Place>> places_;  ///< of each boundary that has formulas
  Buffer<Slot> slots_;
  Buffer<FacePoint> points_;
  bool unsteady_ = false;
  bool unsteady_opening_ = false;
  double time_ = 0;
  Extremes extremes_;
};

}  // namespace brezza
