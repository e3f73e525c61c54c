#pragma once

#include <functional>
#include <utility>

#include "solver/base/errors.hpp"
#include "solver/base/point.hpp"

namespace brezza {

struct FormulaInputs {
  Point position{};
  double time = 0;
  double background_pressure = 0;     ///< p_b
  double background_density = 0;      ///< rho_b
  double background_temperature = 0;  ///< T_b
  double temperature = 0;             ///< T, in transport coefficients and sources
  double density = 0;                 ///< rho, in them too
  double pressure = 0;                ///< p, in them too
};

/// A number, or a function of FormulaInputs. One thread at a time may call a Formula; copies are independent.
class Formula {
 public:
  using Function = std::function<double(const FormulaInputs&)>;

  Formula(double value = 0) : value_(value) {}
  Formula(Function function, bool depends_on_time)
      : function_(std::move(function)), depends_on_time_(depends_on_time) {}

  double operator()(const FormulaInputs& inputs) const { return function_ ? function_(inputs) : value_; }
  bool is_constant() const { return !function_; }
  bool is_zero() const { return !function_ && value_ == 0; }
  bool depends_on_time() const { return depends_on_time_; }

  Origin origin;
  bool depends_on_temperature = false;
  bool depends_on_density = false;
  bool depends_on_pressure = false;

 private:
  double value_ = 0;
  Function function_;
  bool depends_on_time_ = false;
};

}  // namespace brezza
