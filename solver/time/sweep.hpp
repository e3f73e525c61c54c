#pragma once

#include "solver/time/corrections.hpp"

namespace brezza {

/// The linear solves of one pass of a stage's fixed point. Each leaves its solution in place of its right
/// side, and returns false if that was too small to be worth finding.
class Sweep {
 public:
  /// Corrections are of two kinds, each judged against its own size. Motion is the square root of the
  /// integral of rho u^2, for the velocity that a correction amounts to. Heat is that of rho cp T^2 + theta k
  /// |grad T|^2.
  enum Kind { motion, heat, kinds };
  using Sizes = std::array<double, kinds>;

  /// Of a x - div(k grad x).
  struct Coefficients {
    const Field& mass;
    const Field& diffusivity;
    double penalty_share = 1;
    double unit = 1;  ///< turns the size of a solution into that of its kind
  };

  /// `number` counts the sweeps of the stage from 0, and `targets` are the errors that it may leave.
  Sweep(Corrections& corrections, PhaseTimes& times, double theta, int number, const Sizes& targets)
      : corrections_(corrections), times_(times), theta_(theta), number_(number), targets_(targets) {}

  bool solve_temperature(const Coefficients& coefficients, Field& field);
  /// Solves the temperature's equation for another purpose, to this relative error.
  void solve_temperature_again(Field& field, double error);
  /// The right side is defect(index, entry, direction), as `for_each_node` counts. The solution, or zero,
  /// goes where the state `change` has its momentum. `work` is a field of one component.
  template <class Defect>
  bool solve_velocity(const Domain& domain, const Coefficients& coefficients, const Defect& defect,
                      Field& work, Real* change) {
    const int dimension = domain.grid.dimension;
    const std::size_t nodes = domain.grid.nodes;
    const Real* frame = corrections_.frame().empty() ? nullptr : corrections_.frame().data();
    Real* values = work.data();
    bool moved = false;
    for (int k = 0; k < dimension; ++k) {
      for_each_node(domain, [=](std::size_t index, std::size_t entry) {
        values[index] = frame == nullptr ? defect(index, entry, k) : Real{};
        for (int i = 0; frame != nullptr && i < dimension; ++i)
          values[index] += frame[(index * dimension + k) * dimension + i] * defect(index, entry, i);
      });
      const bool changed = solve_component(k, coefficients, work);
      for_each_node(domain, [=](std::size_t index, std::size_t entry) {
        const Real value = changed ? values[index] : Real{};
        if (frame == nullptr) change[entry + Layout::momentum(k) * nodes] = value;
        for (int i = 0; frame != nullptr && i < dimension; ++i) {
          Real& sum = change[entry + Layout::momentum(i) * nodes];
          sum = (k == 0 ? Real{} : sum) + frame[(index * dimension + k) * dimension + i] * value;
        }
      });
      moved = moved || changed;
    }
    return moved;
  }
  bool solve_pressure(const Coefficients& coefficients, const Field& right_side, Field& solution);

  bool is_first() const { return number_ == 0; }
  const Sizes& sizes() const { return sizes_; }
  bool changed() const { return changed_; }
  int pressure_iterations() const { return pressure_iterations_; }

  double reduction = 0.005;  ///< a linear solve gains about as much as the sweep around it can

 private:
  bool solve_component(int direction, const Coefficients& coefficients, Field& field);
  void set_coefficients(Helmholtz& solver, const Coefficients& coefficients, double factor) const;
  Helmholtz::Result solve(Helmholtz& solver, Kind kind, double unit, const Field& right_side,
                          Field& solution);

  Corrections& corrections_;
  PhaseTimes& times_;
  double theta_;
  int number_;
  Sizes targets_;
  Sizes sizes_{};
  bool changed_ = false;
  int pressure_iterations_ = 0;
};

}  // namespace brezza
