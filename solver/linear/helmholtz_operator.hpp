#pragma once

#include <memory>

#include "solver/linear/linear_space.hpp"

namespace brezza {

/// How a * x - div(k grad x) is discretised.
struct HelmholtzForm {
  /// Symmetric interior penalty if true; otherwise the central-flux divergence of the central-flux gradient.
  bool compact = true;
  double penalty = 1;  ///< times k (r + 1)^2 / h
};

/// The operator in single precision, times J and an arbitrary scale, with the passes that conjugate gradients
/// and multigrid make with it. Each pass that produces a vector also leaves its face values for the next
/// application.
class HelmholtzOperator {
 public:
  /// The cell's own block along one direction, diagonalised (Lynch, Rice and Thomas 1964).
  struct Modes {
    Basis<float>::Matrix analysis{};
    Basis<float>::Matrix synthesis{};
    Basis<float>::Row eigenvalues{};
  };

  struct Data {
    LinearSpace& space;
    HelmholtzForm form;
    Modes modes;
    LinearSpace::Vector mass;         ///< a J at the nodes
    LinearSpace::Vector diffusivity;  ///< k at the nodes
    LinearSpace::Vector bounds;       ///< [batch][2]: the smoother's constant a J and k
    LinearSpace::Vector fixed;        ///< for each boundary slot: 1 where x = 0 is imposed, 0 for no flux
    LinearSpace::Vector mirror;       ///< and the ratio of outer to inner value that follows
    /// The flux for each unit of x where a boundary yields to it. In the compact form `mirror` accounts for
    /// it.
    LinearSpace::Vector contact;
    bool has_contact = false;
    double penalty_share = 1;
  };

  static std::unique_ptr<HelmholtzOperator> create(Data& data);
  virtual ~HelmholtzOperator() = default;

  /// Sets `bounds` from the coefficients.
  virtual void bound_coefficients() = 0;
  /// With the step length s along `direction`: solution += s direction, residual -= s image. Then
  /// correction = weight * B residual, with B the inverse of the cells' blocks. Returns residual .
  /// correction.
  virtual double start_correction(float step, float weight) = 0;
  /// correction += weight * B (residual - A correction). Returns residual . correction.
  virtual double smooth(float weight) = 0;
  /// corners = the moments of residual - A correction.
  virtual void restrict_to_corners() = 0;
  /// correction += the multilinear function of `corners`.
  virtual void add_from_corners() = 0;
  /// line_moments = the moments of residual - A correction; see LineSolver.
  virtual void restrict_to_lines() = 0;
  /// correction += the function of `line_values`.
  virtual void add_from_lines() = 0;
  /// direction = correction + memory * direction, image = A direction. Returns direction . image.
  virtual double new_direction(float memory) = 0;
};

}  // namespace brezza
