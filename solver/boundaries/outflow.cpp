#include "solver/base/text.hpp"
#include "solver/boundaries/boundary_condition.hpp"

namespace brezza {
namespace {

/// A subsonic outflow: the pressure. All else comes from inside.
class Outflow final : public BoundaryCondition {
 public:
  using BoundaryCondition::BoundaryCondition;

  BoundaryRule rule() const override { return {.gives_pressure = true}; }

  OuterState give(const FormulaInputs& inputs, const Point& /*normal*/) const override {
    const StateSettings& state = settings_.state;
    const std::optional<Formula>& formula = state.pressure ? state.pressure : state.gauge_pressure;
    const double gauge = value(formula, inputs) - (state.pressure ? inputs.background_pressure : 0);
    if (formula && !law_.allows_pressure(gauge + inputs.background_pressure)) {
      throw InputError(formula->origin,
                       "gives a pressure that is not positive at " + point_text(inputs.position, dimension_));
    }
    return {.gauge_pressure = gauge};
  }
};

}  // namespace

std::unique_ptr<BoundaryCondition> make_outflow(const BoundarySettings& settings, const Case& whole) {
  return std::make_unique<Outflow>(settings, whole);
}

}  // namespace brezza
