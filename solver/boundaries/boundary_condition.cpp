#include "solver/boundaries/boundary_condition.hpp"

#include <algorithm>

#include "solver/flow/given_state.hpp"

namespace brezza {

std::unique_ptr<BoundaryCondition> make_boundary_condition(const BoundarySettings& settings,
                                                           const Case& whole) {
  // In the order of BoundaryType.
  constexpr std::array factories{make_wall, make_slip_wall, make_inflow, make_outflow};
  return factories.at(static_cast<std::size_t>(settings.type))(settings, whole);
}

std::vector<const Formula*> BoundaryCondition::formulas() const {
  std::vector<const Formula*> formulas;
  const StateSettings& state = settings_.state;
  for (const auto* formula :
       {&state.density, &state.temperature, &state.pressure, &state.gauge_pressure, &settings_.heat_flux}) {
    if (formula->has_value()) formulas.push_back(&formula->value());
  }
  for (int k = 0; state.velocity && k < 3; ++k) formulas.push_back(&(*state.velocity)[k]);
  return formulas;
}

bool BoundaryCondition::depends_on_time() const {
  return std::ranges::any_of(formulas(), &Formula::depends_on_time);
}

double BoundaryCondition::value(const std::optional<Formula>& formula, const FormulaInputs& inputs) const {
  return formula ? checked_value(*formula, inputs, dimension_) : 0;
}

double BoundaryCondition::positive_value(const std::optional<Formula>& formula,
                                         const FormulaInputs& inputs) const {
  return formula ? checked_value(*formula, inputs, dimension_, true) : 0;
}

Point BoundaryCondition::given_velocity(const FormulaInputs& inputs) const {
  Point velocity{};
  for (int k = 0; settings_.state.velocity && k < dimension_; ++k)
    velocity[k] = checked_value((*settings_.state.velocity)[k], inputs, dimension_);
  return velocity;
}

}  // namespace brezza
