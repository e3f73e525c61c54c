#pragma once

#include <string>

#include "solver/case/case.hpp"

namespace brezza {

struct GivenState {
  double density = 0;
  Point velocity{};
  double gauge_pressure = 0;
};

/// The state that two of density, temperature and pressure describe at a point. Throws InputError, naming the
/// key, if the gas cannot be in it.
GivenState given_state(const StateSettings& settings, const GasLaw& law, const FormulaInputs& inputs,
                       int dimension);

/// A formula's value. Throws InputError, naming the key, if it is not finite, or not positive where it must
/// be.
double checked_value(const Formula& formula, const FormulaInputs& inputs, int dimension,
                     bool positive = false);

/// "density 1.2, pressure 100000, temperature 290"
std::string state_text(double density, double pressure, double temperature);

}  // namespace brezza
