#pragma once

#include "solver/steady/steady_rates.hpp"
#include "solver/steady/steady_totals.hpp"

namespace brezza {

/// The sizes of a flow.
struct Scales {
  double speed = 0;
  double variation = 0;  ///< of the density, as a share of it
};

/// One implicit step of pseudo-time, F(x) = T x - W R(state + S x) = 0, as the linear solvers see it.
///
/// The scales S and the weights W make each change x, and each row, of order one. A vector is a field whose
/// nodes are replaced by Legendre modes: `block_size()` entries a cell, with the multilinear modes first.
/// Lanes past the last cell are zero.
class ScaledSystem {
 public:
  /// Of one batch; they are constant within a cell.
  struct Cell {
    Real density;
    Real stiffness;
    Real rate;  ///< the inverse of the pseudo-time step at Courant number 1
    Real pressure_scale;
    Real density_weight;
    Real velocity_weight;
    Real pressure_weight;
  };

  enum class Reach {
    local,  ///< without T and without the sums over the domain, so that the Jacobian is sparse
    whole,
    finite  ///< the same, for a change that is no small one
  };

  ScaledSystem(Discretisation& domain, SteadyRates& rates, const SteadyTotals& totals);

  int components() const { return rates_.components(); }
  int block_size() const { return components() * grid_.nodes; }
  /// The entries of the multilinear modes.
  int coarse_size() const { return components() << grid_.dimension; }
  Field make_vector() const { return rates_.make_unknowns(); }
  /// The root mean square over cells and components.
  double norm(const Real* vector) const;

  /// Finds the scales and the weights at `state`, which must be sound.
  void rescale(const Scales& scales);
  /// The steps in pseudo-time are this many times those of an explicit method.
  void set_courant(double courant) { courant_ = courant; }
  const Scales& scales() const { return scales_; }
  const Cell& cell(std::size_t batch) const { return cells_[batch]; }
  /// The inverse of the step in pseudo-time.
  Real frequency(std::size_t batch) const {
    return max(cells_[batch].rate / courant_, broadcast(slowest_rate_));
  }
  /// What stands for 1 / (K step) in the pressure's row.
  Real pressure_yield(std::size_t batch) const;
  /// T is the same for each mode of a cell. These are the row and the column of each of its entries.
  const std::vector<std::array<int, 2>>& time_entries() const { return time_entries_; }
  Real time_term(std::size_t batch, const std::array<int, 2>& entry) const;

  /// False if the gas cannot be in that state. A null `change` is zero.
  bool evaluate(const Real* change, Reach reach, Real* result);
  /// The largest relative change of density, or of pressure over K, in the last evaluation.
  double strain() const;
  /// Of the last evaluation.
  const Field& trial() const { return trial_; }
  const Fault& fault() const { return fault_; }
  double supplied_power() const { return supplied_power_; }

  /// From a vector of rows to their rates at the nodes, and from nodal changes to a vector.
  void to_rates(const Real* vector, Field& rates) const;
  void from_changes(const Field& changes, Real* vector) const;

  Field state;  ///< the unknowns at the start of the step
  SteadyRates::Form form;

 private:
  using Matrix = Basis<double>::Matrix;

  Real scale(std::size_t batch, int component) const;
  Real weight(std::size_t batch, int component) const;
  /// Both work on one batch: nodal = start + factor(component) * values, and modal = factor(component) *
  /// modes.
  template <class E, class Factor>
  void to_nodes(const Real* modal, const Factor& factor, const Real* start, Real* nodal) const;
  template <class E, class Factor>
  void to_modes(const Real* nodal, const Factor& factor, Real* modal) const;
  void temper_density();
  void add_time_terms(std::size_t batch, const Real* change, Real* result) const;

  Discretisation& domain_;
  const Grid& grid_;
  SteadyRates& rates_;
  const SteadyTotals& totals_;
  Matrix synthesis_{};
  Matrix analysis_{};
  std::vector<int> places_;  ///< of each mode, in the order of a vector
  std::vector<std::array<int, 2>> time_entries_;
  /// Each node's share of its cell's volume, over rho and over rho H when the scales were found. A factor
  /// that followed the state would bend Newton's steps, as 1 / H does in water.
  Field per_mass_;
  Field per_heat_;
  Buffer<Cell> cells_;
  Scales scales_;
  double courant_ = 1;
  double slowest_rate_ = 0;
  double resistance_ = 0;  ///< the rate at which the smoothest flow decays
  Field trial_;
  Field work_;
  Fault fault_;
  double supplied_power_ = 0;
};

}  // namespace brezza
