#pragma once

#include <optional>
#include <string>

// Numbers with units, through UDUNITS-2. Its table is read when the first unit is met.
namespace brezza {

/// A number and what follows it, such as "80" and "bar".
struct Quantity {
  double number = 0;
  std::string unit;
};

/// Empty unless the text has that form. The unit may still be unknown.
std::optional<Quantity> split_quantity(const std::string& text);

/// In SI's base units, or empty if the unit is unknown.
std::optional<double> in_si(const Quantity& quantity);

/// Empty if the units measure different things. An empty `unit` is that of a pure number.
std::optional<double> converted(const Quantity& quantity, const std::string& unit);

/// The same for a value that must have that dimension. Throws FormulaError, which suggests units that fit.
double value_in(const Quantity& quantity, const std::string& unit);

}  // namespace brezza
