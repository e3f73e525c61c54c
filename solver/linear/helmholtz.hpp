#pragma once

#include <functional>
#include <optional>

#include "solver/linear/aggregation_multigrid.hpp"
#include "solver/linear/line_solver.hpp"

namespace brezza {

/// Solves a x - div(k grad x) = f, with zero boundary values or fluxes, for the corrections of a stage: by
/// conjugate gradients with multigrid, in single precision. The stage's own iteration refines the result.
class Helmholtz {
 public:
  /// How far x = 0 is imposed, from 0 to 1, on a face of a cell that lies on a boundary.
  using FixedPart = std::function<double(int cell, int face)>;
  /// On the other boundary faces, the flux may grow with x. In the compact form this gives the face's
  /// conductance, in the units of the diffusivity. In the other it gives the area through which waves
  /// radiate, with the conductance sqrt(a k).
  using Contact = std::function<double(int cell, int face)>;

  /// Sizes are energy norms: the square root of the integral of a x^2 + k |grad x|^2.
  struct Tolerance {
    double negligible = 0;  ///< a solution estimated to be smaller is left out
    double error = 0;       ///< stop at the larger of this error ...
    double reduction = 0;   ///< ... and this fraction of the solution
  };

  struct Result {
    double size = 0;  ///< of the solution; NaN if the equation holds numbers that are not finite
    int iterations = 0;
    bool written = false;
  };

  Helmholtz(LinearSpace& space, HelmholtzForm form, const FixedPart& fixed_part, Contact contact = {});

  /// For boundaries that have changed. `contact` may be empty.
  void set_boundaries(const FixedPart& fixed_part, Contact contact);
  /// a = mass and k = factor * diffusivity, both nodal. The form's penalty acts with this share.
  void set_coefficients(const Field& mass, const Field& diffusivity, double factor, double penalty_share = 1);
  /// `solution` may be `right_side`.
  Result solve(const Field& right_side, Field& solution, const Tolerance& tolerance);

  /// The coarse level is kept until the coefficients drift. These are the ones it was built from, two a cell.
  std::vector<double> save() const;
  void restore(const std::vector<double>& saved);

 private:
  void find_contacts(const Field& mass, const Field& diffusivity, double factor);
  void update_coarse_level();
  void correct_lines();
  void correct_corners();
  double precondition(float step);
  int iterate(double first_product, double enough, float& last_step);

  HelmholtzOperator::Data data_;
  std::unique_ptr<HelmholtzOperator> operator_;
  Contact contact_;
  bool has_fixed_face_ = false;
  bool closed_ = true;  ///< no boundary fixes the value
  double scale_ = 1;    ///< of the single-precision operator
  double total_mass_ = 0;
  bool needs_coarse_level_ = false;
  LinearSpace::Vector cell_coefficients_;
  LinearSpace::Vector coarse_coefficients_;
  std::optional<LineSolver> lines_;
  bool needs_lines_ = false;
  std::optional<AggregationMultigrid> coarse_level_;
};

}  // namespace brezza
