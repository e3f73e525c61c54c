#pragma once

#include <span>
#include <string>
#include <vector>

#include "solver/boundaries/boundary_condition.hpp"
#include "solver/flow/domain.hpp"
#include "solver/flow/interval.hpp"

namespace brezza {

/// A steady run takes the case's formulas at this time, long after any start has been eased in.
constexpr double steady_time = 1e12;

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
    Real slides;   ///< solid, and without shear
    Real is_free;  ///< open, with du/dn = 0
    Real gives_temperature;
    bool open;            ///< some lane is not solid
    bool exchanges_heat;  ///< some lane does
  };

  struct FacePoint {
    std::array<Real, 3> normal;  ///< outward, of unit length
    Real area;
    std::array<Real, 3> velocity;
    Real temperature;
    Real heat_flux;    ///< inward
    Real conductance;  ///< to `temperature`, times `area`
    Real pressure;     ///< above the solver's background at level 0
    Real volume_flow;  ///< u . n times `area`, so negative where fluid enters
    Real admittance;   ///< times `area`; see `flow_through`
    Real is_supersonic;
    /// These and the velocity are of entering fluid. Where none enters, they are the inner ones.
    Real density;
    Real enthalpy;       ///< with the potential
    Real energy_excess;  ///< of its rho (h + phi + u^2 / 2) over the inner one
  };

  /// The extremes of the values that are given now.
  struct Extremes {
    double speed = 0;
    double crossing_rate = 0;  ///< the sum over directions of |u_k| / h_k
    Interval temperature;      ///< of walls, and of inflows that give it
    Interval wall_temperature;
    Interval heat_flux;
    Interval entering_entropy;

    void operator+=(const Extremes& other);
  };

  /// One lane of one face point.
  struct Place {
    std::size_t slot;
    int point;
    int lane;
    Site site;
    double rest_gauge_pressure;
    OuterState given{};
    InnerState inner{};
    double inner_enthalpy = 0;
    double entering_entropy = std::nan("");
  };

  /// Throws InputError for values that are impossible at time 0.
  explicit Boundaries(const Domain& domain);

  const std::vector<std::string>& names() const { return names_; }
  const BoundaryCondition& condition(int boundary) const { return *conditions_[boundary]; }
  /// The slot of a cell's face that lies on a boundary.
  std::size_t slot_of(int cell, int face) const;
  /// The rule on such a face. The axis has none of its boundary's.
  const BoundaryRule& rule(int cell, int face) const {
    return face_rules_[slot_of(cell, face) * lanes + cell % lanes];
  }
  /// True if the rule of some boundary as a whole has this property.
  template <class Property>
  bool any(const Property& property) const {
    return std::ranges::any_of(rules_, property);
  }
  bool is_closed() const { return std::ranges::all_of(rules_, &BoundaryRule::is_solid); }
  bool absorb() const { return absorbs_; }
  bool depends_on_time() const { return unsteady_; }
  bool opening_depends_on_time() const { return unsteady_opening_; }
  double time() const { return time_; }

  const Slot& slot(std::size_t index) const { return slots_[index]; }
  const FacePoint& point(std::size_t slot, int point) const {
    return points_[slot * grid_.face_points + point];
  }
  /// None for a boundary whose table gives no values.
  const std::vector<Place>& places(int boundary) const { return places_[boundary]; }
  Point position(std::size_t slot, int point, int lane) const;
  Real outer_pressure(const FacePoint& point) const { return point.pressure - domain_.pressure_level(); }
  /// The volume flow where that is given, for the stored pressure just inside.
  Real flow_through(const FacePoint& point, Real inner_pressure) const {
    return point.volume_flow + point.admittance * (inner_pressure - outer_pressure(point));
  }
  const Extremes& extremes() const { return extremes_; }

  /// Calls visit(slot's index, face) for each boundary slot of a batch.
  template <class Visit>
  void for_each_slot(std::size_t batch, const Visit& visit) const {
    for (std::size_t index = grid_.exchange.first_slot(batch); index < grid_.exchange.end_slot(batch);
         ++index)
      visit(index, grid_.exchange.slots()[index].face);
  }

  /// Throws InputError if a formula fails at that time. Openings must then follow the flow. A steady run
  /// stays at `steady_time`.
  void set_time(double time);
  /// Lets the openings answer to the flow just inside. A view without `flow` moves only the inflows'
  /// pressure.
  void follow(const FlowView& view);
  /// The same, but it leaves the pressures and volume flows with which a stage was solved.
  void follow_entering(const FlowView& view);
  /// Whether a given pressure differs clearly from the one inside, when they were last followed.
  bool has_pressure_jump() const;
  /// Chooses each face's rule, and says whether any has changed.
  bool choose_rules(bool is_loud);
  /// The given values at a time, at no more than `most` points of each boundary that changes.
  void sample(double time, std::size_t most, std::vector<OuterState>& states) const;

  /// Added to the outflows' pressure.
  double damping = 0;

 private:
  void measure_slot(std::size_t index);
  bool lies_on_axis(std::size_t slot, int lane) const;
  void add_places(std::size_t index, const std::vector<double>& areas);
  void set_rule(std::size_t index, int lane, const BoundaryRule& rule);
  void evaluate(int boundary, Place& place);
  void evaluate_all();
  void note_motion(const Place& place, const Point& velocity);
  void look_inside(const FlowView& view);
  void impose(int boundary, Place& place, bool sets_flow);
  void impose_all(bool sets_flow);

  const Domain& domain_;
  const Grid& grid_;
  std::vector<std::string> names_;
  std::vector<std::unique_ptr<BoundaryCondition>> conditions_;
  std::vector<BoundaryRule> rules_;
  std::vector<BoundaryRule> face_rules_;  ///< for each lane of each slot
  std::vector<std::vector<Place>> places_;
  Buffer<Slot> slots_;
  Buffer<FacePoint> points_;
  bool absorbs_ = false;
  bool unsteady_ = false;
  bool unsteady_opening_ = false;
  double time_ = 0;
  Extremes extremes_;
  std::array<double, 2> given_motion_{};  ///< the speed and the crossing rate without those of mass flows
};

}  // namespace brezza
