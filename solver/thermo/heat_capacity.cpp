#include "solver/thermo/heat_capacity.hpp"

#include <cmath>
#include <limits>
#include <numbers>

#include "solver/base/find_root.hpp"

namespace brezza {
namespace {

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();
constexpr double room_temperature = 300;

HeatCapacity::Polynomial constant(double cv) {
  return {{cv, 0, 0, 0, 0}, 0};
}

// The quartic through five of Chebyshev's points, by Newton's divided differences.
HeatCapacity::Polynomial fitted(const std::function<double(double)>& cv, double low, double high) {
  std::array<double, 5> points{};
  std::array<double, 5> differences{};
  for (int i = 0; i < 5; ++i) {
    points[i] = std::lerp(low, high, (1 - std::cos(std::numbers::pi * i / 4)) / 2);
    differences[i] = cv(points[i]);
  }
  for (int order = 1; order < 5; ++order) {
    for (int i = 4; i >= order; --i)
      differences[i] = (differences[i] - differences[i - 1]) / (points[i] - points[i - order]);
  }
  HeatCapacity::Polynomial result;
  for (int i = 4; i >= 0; --i) {
    for (int k = 4; k >= 0; --k)
      result.powers[k] = (k > 0 ? result.powers[k - 1] : differences[i]) - points[i] * result.powers[k];
  }
  return result;
}

}  // namespace

double HeatCapacity::Polynomial::entropy(double temperature) const {
  const double t = temperature;
  return powers[0] * std::log(t) +
         t * (powers[1] + t * (powers[2] / 2 + t * (powers[3] / 3 + t * powers[4] / 4))) -
         inverse_square / (2 * t * t);
}

HeatCapacity::HeatCapacity(double cv) : pieces_{{0, constant(cv), 0, 0}} {}

HeatCapacity::HeatCapacity(const std::vector<Polynomial>& polynomials, const std::vector<double>& limits)
    : HeatCapacity(polynomials.front().cv(limits.front())) {
  const Polynomial& first = polynomials.front();
  if (polynomials.size() == 1 && first.inverse_square == 0 &&
      first.powers == constant(first.powers[0]).powers) {
    return;
  }
  for (std::size_t k = 0; k < polynomials.size(); ++k) append(limits[k], polynomials[k]);
  append(limits.back(), constant(polynomials.back().cv(limits.back())));
}

std::optional<HeatCapacity> HeatCapacity::from_polynomial(const Polynomial& polynomial, double gas_constant) {
  constexpr double ratio = 1.02;
  const bool is_hot = polynomial.cv(room_temperature) <= 0;
  double low = room_temperature;
  while (is_hot && low < 6000 && polynomial.cv(low) < 1.5 * gas_constant) low *= ratio;
  const double usual = polynomial.cv(low);
  if (!(usual > 0) || !std::isfinite(usual) || low >= 6000) return std::nullopt;
  double high = low;
  const auto within = [&](double temperature, double most) {
    const double cv = polynomial.cv(temperature);
    return cv > std::min(usual / 10, gas_constant) && cv < most * usual;
  };
  while (!is_hot && low > 1e-3 && within(low / ratio, 10)) low /= ratio;
  while (high < 1e9 && within(high * ratio, 1e3)) high *= ratio;
  return HeatCapacity({polynomial}, {low, high});
}

void HeatCapacity::extend(const std::function<double(double)>& cv, double coldest, double hottest) {
  if (is_constant()) return;
  constexpr double ratio = 1.5;
  const auto count = [](double span) {
    return static_cast<int>(std::ceil(std::log(span) / std::log(ratio)));
  };
  double high = pieces_.back().start;
  if (const int pieces = count(hottest / high); pieces > 0) {
    pieces_.pop_back();
    for (int piece = 0; piece < pieces; ++piece, high *= ratio) append(high, fitted(cv, high, ratio * high));
    append(high, constant(cv(high)));
  }
  double low = pieces_[1].start;
  if (const int pieces = count(low / coldest); pieces > 0) {
    pieces_.erase(pieces_.begin());
    for (int piece = 0; piece < pieces; ++piece, low /= ratio)
      prepend(low / ratio, fitted(cv, low / ratio, low));
    prepend(0, constant(cv(low)));
  }
}

void HeatCapacity::prepend(double start, const Polynomial& polynomial) {
  const double end = pieces_.front().start;
  pieces_.insert(pieces_.begin(), {start, polynomial, energy(end) - polynomial.energy(end),
                                   entropy(end) - polynomial.entropy(end)});
}

void HeatCapacity::append(double start, const Polynomial& polynomial) {
  pieces_.push_back({start, polynomial, energy(start) - polynomial.energy(start),
                     entropy(start) - polynomial.entropy(start)});
}

const HeatCapacity::Piece& HeatCapacity::piece(double temperature) const {
  std::size_t k = pieces_.size() - 1;
  while (k > 0 && temperature < pieces_[k].start) --k;
  return pieces_[k];
}

double HeatCapacity::cv(double temperature) const {
  return piece(temperature).polynomial.cv(temperature);
}

double HeatCapacity::energy(double temperature) const {
  const Piece& found = piece(temperature);
  return found.polynomial.energy(temperature) + found.energy_offset;
}

double HeatCapacity::entropy(double temperature) const {
  const Piece& found = piece(temperature);
  return found.polynomial.entropy(temperature) + found.entropy_offset;
}

void HeatCapacity::evaluate(std::size_t count, const double* temperature, double* energy, double* cv) const {
  const double coldest_cv = pieces_[0].polynomial.powers[0];
  const double least_energy = pieces_[0].energy_offset;
  double lowest = std::numeric_limits<double>::max();
  double highest = 0;
#pragma omp simd reduction(min : lowest) reduction(max : highest)
  for (std::size_t i = 0; i < count; ++i) {
    const double t = temperature[i];
    energy[i] = least_energy + coldest_cv * t;
    cv[i] = coldest_cv;
    const double valid = t > 0 ? t : 0;
    lowest = valid < lowest ? valid : lowest;
    highest = valid > highest ? valid : highest;
  }
  // Each piece that the temperatures reach overwrites the values above its start.
  for (std::size_t k = 1; k < pieces_.size() && pieces_[k].start <= highest; ++k) {
    if (k + 1 < pieces_.size() && pieces_[k + 1].start <= lowest) continue;
    const Piece current = pieces_[k];
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double t = temperature[i];
      const double new_energy = current.polynomial.energy(t) + current.energy_offset;
      const double new_cv = current.polynomial.cv(t);
      const double old_energy = energy[i];
      const double old_cv = cv[i];
      energy[i] = t >= current.start ? new_energy : old_energy;
      cv[i] = t >= current.start ? new_cv : old_cv;
    }
  }
}

void HeatCapacity::invert(std::size_t count, Inversion& equations) const {
  const double* target = equations.target.data();
  const double* slope = equations.slope.data();
  double* root = equations.root.data();
  if (is_constant()) {
    const double cv = pieces_[0].polynomial.powers[0];
#pragma omp simd
    for (std::size_t i = 0; i < count; ++i) {
      const double s = 2 * target[i] / (slope[i] + std::sqrt(slope[i] * slope[i] + 4 * cv * target[i]));
      root[i] = s > 0 ? s : not_a_number;
    }
    return;
  }

  // Newton's method. A node stops on its own, so its result does not depend on the others in the block.
  GasBlock temperature, energy, cv, unsettled;
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const double s = root[i] > 0 ? root[i] : std::sqrt(room_temperature);
    root[i] = s;
    temperature[i] = s * s;
    unsettled[i] = 1;
  }
  for (int iteration = 0; iteration < 8; ++iteration) {
    evaluate(count, temperature.data(), energy.data(), cv.data());
    double remaining = 0;
#pragma omp simd reduction(+ : remaining)
    for (std::size_t i = 0; i < count; ++i) {
      const double step =
          unsettled[i] * (energy[i] + slope[i] * root[i] - target[i]) / (2 * root[i] * cv[i] + slope[i]);
      const double s = root[i] - step;
      root[i] = s;
      temperature[i] = s * s;
      unsettled[i] = std::abs(step) < 5e-9 * s ? 0 : 1;  // the error left is the step's square
      remaining += unsettled[i];
    }
    if (remaining == 0) return;
  }
  for (std::size_t i = 0; i < count; ++i) {
    if (unsettled[i] != 0) root[i] = bracketed_root(target[i], slope[i]);
  }
}

double HeatCapacity::bracketed_root(double target, double slope) const {
  if (!(target > pieces_[0].energy_offset) || !std::isfinite(target + slope)) return not_a_number;
  const auto residual = [&](double s) {
    return ValueAndSlope{energy(s * s) + slope * s - target, 2 * s * cv(s * s) + slope};
  };
  double high = 1;
  while (residual(high).value < 0) high *= 2;
  return find_root(residual, 0, high, high / 2);
}

}  // namespace brezza
