#include "solver/flow/transport.hpp"

#include <bit>

#include "solver/thermo/state_table.hpp"

namespace brezza {
namespace {

// A double's exponent and the first 6 bits of its fraction number the pieces, from 2^-30 to 2^70.
constexpr int fraction_bits = 46;
constexpr std::uint64_t first_piece = std::uint64_t{1023 - 30} << 6;
constexpr std::uint64_t piece_count = 100 << 6;

constexpr double table_error = 5e-5;

bool needs_state(const Formula& formula) {
  return formula.depends_on_density || formula.depends_on_pressure;
}

}  // namespace

TemperatureTable::TemperatureTable(const Formula& formula) {
  if (formula.is_constant()) {
    constant_ = formula({});
    return;
  }
  for (std::uint64_t piece = first_piece; piece < first_piece + piece_count; ++piece) {
    const auto lower = std::bit_cast<double>(piece << fraction_bits);
    const auto upper = std::bit_cast<double>((piece + 1) << fraction_bits);
    std::array<double, 4> differences{};
    for (int i = 0; i < 4; ++i) {
      FormulaInputs inputs;
      inputs.temperature = lower + (upper - lower) * i / 3;
      differences[i] = formula(inputs);
    }
    for (int order = 1; order < 4; ++order) {
      for (int i = 3; i >= order; --i) differences[i] = (differences[i] - differences[i - 1]) / order;
    }
    pieces_.push_back(differences);
  }
}

Real TemperatureTable::operator()(Real temperature) const {
  Real result = broadcast(constant_);
  for (int lane = 0; lane < lanes && !pieces_.empty(); ++lane) {
    const auto bits = std::bit_cast<std::uint64_t>(static_cast<double>(temperature[lane]));
    const std::uint64_t piece = (bits >> fraction_bits) - first_piece;
    if (piece >= piece_count) {
      result[lane] = std::nan("");
      continue;
    }
    constexpr std::int64_t span = std::int64_t{1} << fraction_bits;
    const double s = static_cast<double>(static_cast<std::int64_t>(bits) & (span - 1)) * (3.0 / span);
    const auto& d = pieces_[piece];
    result[lane] = d[0] + s * (d[1] + (s - 1) * (d[2] + (s - 2) * d[3]));  // Newton's form
  }
  return result;
}

Transport::Transport(const FluidSettings& fluid)
    : inverse_prandtl_(fluid.conductivity ? 0 : 1 / fluid.prandtl) {
  std::array<Formula, 2> formulas{fluid.viscosity, fluid.conductivity.value_or(0)};
  if (!needs_state(formulas[0])) viscosity_.emplace(std::exchange(formulas[0], 0));
  if (fluid.conductivity && !needs_state(formulas[1])) conductivity_.emplace(std::exchange(formulas[1], 0));
  if (std::ranges::none_of(formulas, needs_state)) return;
  by_state_ = std::make_shared<StateTable<2>>(
      [formulas, law = fluid.law](double density, double temperature, StateTable<2>::Sample& sample) {
        FormulaInputs inputs{.temperature = temperature, .density = density};
        if (formulas[0].depends_on_pressure || formulas[1].depends_on_pressure)
          inputs.pressure = law->state(density, temperature).pressure;
        for (int which = 0; which < 2; ++which) {
          sample.values[which] = formulas[which](inputs);
          sample.tolerances[which] = table_error * sample.values[which] + std::numeric_limits<double>::min();
        }
        return sample.values[0] >= 0 && sample.values[1] >= 0 &&
               std::isfinite(sample.values[0] + sample.values[1]);
      });
}

Transport::Coefficients Transport::look_up(Real density, Real temperature) const {
  Coefficients found{};
  for (int lane = 0; lane < lanes; ++lane) {
    std::array<double, 2> values{};
    by_state_->look_up(density[lane], temperature[lane], values);
    found.viscosity[lane] = values[0];
    found.conductivity[lane] = values[1];
  }
  return found;
}

}  // namespace brezza
