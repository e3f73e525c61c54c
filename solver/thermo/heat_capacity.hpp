#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <optional>
#include <vector>

#include "solver/thermo/gas_law.hpp"

namespace brezza {

using GasBlock = std::array<double, GasLaw::block_size>;

/// cv(T) of a fluid's ideal-gas part, per unit mass. Beyond the range of its polynomials cv keeps its last
/// value, so the energy rises with T everywhere.
class HeatCapacity {
 public:
  /// cv = powers[0] + powers[1] T + ... + powers[4] T^4 + inverse_square / T^2.
  struct Polynomial {
    std::array<double, 5> powers{};
    double inverse_square = 0;

    [[gnu::always_inline]] double cv(double t) const {
      return powers[0] + t * (powers[1] + t * (powers[2] + t * (powers[3] + t * powers[4]))) +
             inverse_square * (1 / t) * (1 / t);
    }
    /// An integral of cv dT.
    [[gnu::always_inline]] double energy(double t) const {
      const double upper = powers[2] / 3 + t * (powers[3] / 4 + t * (powers[4] / 5));
      return t * (powers[0] + t * (powers[1] / 2 + t * upper)) - inverse_square * (1 / t);
    }
    /// An integral of cv dT / T.
    double entropy(double temperature) const;
  };

  explicit HeatCapacity(double cv);
  /// Polynomial k holds from limits[k] to limits[k + 1].
  HeatCapacity(const std::vector<Polynomial>& polynomials, const std::vector<double>& limits);
  /// For a polynomial of unknown range: uses it as far from room temperature as it stays plausible. One
  /// that is not positive there is a set for high temperatures, and starts where it reaches 3 R / 2. Empty if
  /// it never does.
  static std::optional<HeatCapacity> from_polynomial(const Polynomial& polynomial, double gas_constant);

  /// Follows `cv` beyond the polynomials' range, as far as these temperatures. Within the range nothing
  /// changes.
  void extend(const std::function<double(double)>& cv, double coldest, double hottest);

  bool is_constant() const { return pieces_.size() == 1; }
  double cv(double temperature) const;
  double energy(double temperature) const;
  double entropy(double temperature) const;

  /// Energy and cv at `count` temperatures.
  void evaluate(std::size_t count, const double* temperature, double* energy, double* cv) const;

  /// Equations energy(s^2) + slope s = target for s = sqrt(T). A cubic law's attraction gives the slope.
  struct Inversion {
    GasBlock target;
    GasBlock slope;
    GasBlock root;  ///< guesses on entry; on exit s, or NaN where there is none
  };
  void invert(std::size_t count, Inversion& equations) const;

 private:
  struct Piece {
    double start = 0;
    Polynomial polynomial;
    double energy_offset = 0;
    double entropy_offset = 0;
  };

  void prepend(double start, const Polynomial& polynomial);
  void append(double start, const Polynomial& polynomial);
  const Piece& piece(double temperature) const;
  double bracketed_root(double target, double slope) const;

  std::vector<Piece> pieces_;
};

}  // namespace brezza
