#include "solver/time/sweep.hpp"

namespace brezza {

// The second sweep usually only confirms the first, so it keeps that one's coefficients.
void Sweep::set_coefficients(Helmholtz& solver, const Coefficients& coefficients, double factor) const {
  if (number_ != 1)
    solver.set_coefficients(coefficients.mass, coefficients.diffusivity, factor, coefficients.penalty_share);
}

Helmholtz::Result Sweep::solve(Helmholtz& solver, Kind kind, double unit, const Field& right_side,
                               Field& solution) {
  const double target = targets_[kind] / unit;
  // The first sweep always corrects: an implicit step must never degrade into an explicit one. And
  // once another part moves the iterate, even a small correction is worth making.
  const double negligible = is_first() ? 0 : changed_ ? 0.1 * target : target;
  const Helmholtz::Result result =
      solver.solve(right_side, solution, {negligible, (number_ < 3 ? 0.5 : 0.1) * target, reduction});
  sizes_[kind] = std::hypot(sizes_[kind], unit * result.size);
  changed_ = changed_ || result.written;
  return result;
}

bool Sweep::solve_temperature(const Coefficients& coefficients, Field& field) {
  const PhaseTimes::Scope scope(times_, Work::diffusion_solve);
  set_coefficients(*corrections_.temperature(), coefficients, theta_);
  return solve(*corrections_.temperature(), heat, coefficients.unit, field, field).written;
}

void Sweep::solve_temperature_again(Field& field, double error) {
  const PhaseTimes::Scope scope(times_, Work::diffusion_solve);
  corrections_.temperature()->solve(field, field, {0, 0, error});
}

bool Sweep::solve_component(int direction, const Coefficients& coefficients, Field& field) {
  const PhaseTimes::Scope scope(times_, Work::diffusion_solve);
  const auto& solvers = corrections_.velocity();
  Helmholtz& solver = *solvers[direction % solvers.size()];
  const Field& inertia = corrections_.inertia(direction, coefficients.mass, coefficients.diffusivity, theta_);
  if (direction < std::ssize(solvers)) set_coefficients(solver, {inertia, coefficients.diffusivity}, theta_);
  return solve(solver, motion, coefficients.unit, field, field).written;
}

bool Sweep::solve_pressure(const Coefficients& coefficients, const Field& right_side, Field& solution) {
  const PhaseTimes::Scope scope(times_, Work::pressure_solve);
  set_coefficients(corrections_.pressure(), coefficients, theta_ * theta_);
  const Helmholtz::Result result =
      solve(corrections_.pressure(), motion, coefficients.unit, right_side, solution);
  pressure_iterations_ += result.iterations;
  return result.written;
}

}  // namespace brezza
