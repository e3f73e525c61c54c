#include "solver/case/value_reading.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/wording.hpp"
#include "solver/thermo/gas_parameters.hpp"

namespace brezza {
namespace {

using namespace wording;
using Kind = TomlNode::Kind;

CompiledFormula word(const std::string& text, double value = 0) {
  return {value, 0, text, {}};
}

CompiledFormula read_boolean(const TomlNode& node) {
  std::string text = lower_case(trimmed(node.text));
  if (node.kind == Kind::boolean || node.kind == Kind::number) text = number(node.number);
  if (text == "true" || text == "1" || text == "yes" || text == "on") return word("true", 1);
  if (text == "false" || text == "0" || text == "no" || text == "off") return word("false", 0);
  throw FormulaError("expected true or false");
}

CompiledFormula read_choice(const TomlNode& node, const KeySchema& schema) {
  const std::string choices = alternatives(schema.choices);
  if (node.kind != Kind::string) throw FormulaError("expected one of " + choices + ", in quotes");
  if (const auto choice = match(node.text, schema.choices)) return word(*choice);
  // The gas laws know other names for themselves and for their fluids.
  if (schema.choices == gas_law_names() || schema.choices == fluid_names()) return word(trimmed(node.text));
  const std::string hint = did_you_mean(node.text, schema.choices);
  throw FormulaError(in_quotes(node.text) + " is not one of " + choices + hint);
}

void check_variables(const CompiledFormula& value, const KeySchema& schema) {
  if ((schema.variables & variables::temperature) != 0 && std::ranges::count(value.definitions, "T") > 0) {
    throw FormulaError("T is the temperature here, but [define] has a T too: rename that one");
  }
  const unsigned stray = value.variables & ~schema.variables;
  if (stray == 0) return;
  const std::string used = joined(variable_names(stray), ", ");
  if (schema.variables == 0) throw FormulaError("must be a constant, but depends on " + used);
  throw FormulaError("depends on " + used + ", but may only use " +
                     joined(variable_names(schema.variables), ", "));
}

CompiledFormula read_number(const TomlNode& node, const KeySchema& schema, const FormulaScope& scope) {
  if (node.kind == Kind::string && !scope.has_name(trimmed(node.text))) {
    if (const auto keyword = match(node.text, schema.choices))
      return {1, schema.variables, *keyword, {}, true};
  }
  CompiledFormula result = scope.compile(node);
  check_variables(result, schema);
  if (result.variables != 0) return result;
  double value = result.formula({});
  if (result.quantity) {
    // In planar 2D, a flow is for a metre of depth.
    const std::optional<double> planar =
        schema.unit == "kg/s" ? converted(*result.quantity, "kg/(m s)") : std::nullopt;
    result.formula = value = planar ? *planar : value_in(*result.quantity, schema.unit);
    result.spelling = number(value);
  }
  if (schema.type == ValueType::integer) {
    const double whole = std::round(value);
    if (std::abs(value - whole) > 1e-12 * std::abs(value)) {
      throw FormulaError("must be a whole number, not " + number(value));
    }
    result.formula = value = whole;
    result.spelling = number(whole);
  }
  if (!schema.bounds.contains(value)) {
    throw FormulaError("must be " + schema.bounds.text() + ", not " + number(value));
  }
  return result;
}

}  // namespace

CompiledFormula read_entry(const TomlNode& node, const KeySchema& schema, const FormulaScope& scope) {
  switch (schema.type) {
    case ValueType::text:
    case ValueType::path:
      if (node.kind != Kind::string) throw FormulaError("expected text in quotes");
      return word(trimmed(node.text));
    case ValueType::choice:
      return read_choice(node, schema);
    case ValueType::boolean:
      return read_boolean(node);
    default:
      return read_number(node, schema, scope);
  }
}

std::vector<std::string> variable_names(unsigned flags) {
  std::vector<std::string> names;
  for (std::size_t i = 0; i < input_names().size(); ++i) {
    if ((flags >> i & 1) != 0) names.push_back(input_names()[i]);
  }
  return names;
}

}  // namespace brezza
