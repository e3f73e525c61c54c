#include "solver/case/formula_scope.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/case/limits.hpp"
#include "solver/case/schema.hpp"
#include "solver/case/syntax_errors.hpp"
#include "solver/case/wording.hpp"

namespace brezza {

using namespace wording;

FormulaScope::FormulaScope(const TomlNode* table, DataTables tables) : tables_(std::move(tables)) {
  for (const std::string& name : input_names()) {
    entries_.push_back({.name = name, .state = Entry::State::valid, .variables = 1U << entries_.size()});
  }
  entries_.push_back({.name = "pi", .state = Entry::State::valid, .value = std::numbers::pi});
  const int first = entries_.size();
  for (int slot = 0; slot < first; ++slot) slots_[entries_[slot].name] = slot;
  if (table == nullptr) return;

  const int count = std::min(table->children.size(), limits::definitions);
  if (count < std::ssize(table->children)) {
    errors_[table->children[count].name] = "too many definitions: the limit is " + std::to_string(count);
  }
  for (int i = 0; i < count; ++i) declare(table->children[i]);
  for (int i = 0; i < count; ++i) {
    try {
      if (entries_[first + i].state == Entry::State::waiting)
        translate(table->children[i], entries_[first + i]);
    } catch (const FormulaError& error) {
      fail(first + i, error.what());
    }
  }
  std::vector<int> chain;
  for (int i = 0; i < count; ++i) resolve(first + i, chain);
}

void FormulaScope::declare(const TomlNode& definition) {
  const std::string& name = definition.name;
  const int slot = entries_.size();
  entries_.push_back({.name = name});
  entries_.back().step->writes = slot;
  if (!is_plain_name(name)) {
    fail(slot, "a name starts with a letter and holds only the letters a to z, digits and _");
  } else if (slots_.contains(name) && (entries_[slots_[name]].variables & variables::state) == 0) {
    fail(slot, in_quotes(name) + " is a built-in name: choose another");
  } else {
    slots_[name] = slot;
  }
}

void FormulaScope::fail(int slot, const std::string& message) {
  entries_[slot].state = Entry::State::faulty;
  if (!message.empty()) errors_[entries_[slot].name] = message;
}

void FormulaScope::resolve(int slot, std::vector<int>& chain) {
  Entry& entry = entries_[slot];
  if (entry.state == Entry::State::open) {
    std::string circle;
    for (auto link = std::ranges::find(chain, slot); link != chain.end(); ++link) {
      circle += entries_[*link].name + " -> ";
    }
    fail(slot, "circular definition: " + circle + entry.name);
  }
  if (entry.state != Entry::State::waiting) return;
  entry.state = Entry::State::open;
  chain.push_back(slot);
  for (const int used : entry.step->reads) resolve(used, chain);
  chain.pop_back();
  try {
    complete(entry);
    entry.state = Entry::State::valid;
    order_.push_back(slot);
  } catch (const FormulaError& error) {
    fail(slot, error.what());
  }
}

int FormulaScope::slot_of(const std::string& name) const {
  if (const auto found = slots_.find(name); found != slots_.end()) return found->second;
  if (std::ranges::count(function_names(), name) > 0 || tables_.contains(name))
    throw FormulaError(name + " needs an argument in ( )");
  std::vector<std::string> names;
  names.reserve(slots_.size());
  for (const auto& known : slots_) names.push_back(known.first);
  // With many errors, as in a file that is no case at all, suggestions would take long.
  const std::string hint = errors_.size() < limits::problems ? did_you_mean(name, names) : "";
  throw FormulaError("unknown name " + in_quotes(name) +
                     (hint.empty() ? ": expected a number, or a formula with names from [define]" : hint));
}

bool FormulaScope::take_quantity(const std::string& text, Entry& entry) const {
  const std::optional<Quantity> quantity = split_quantity(text);
  if (!quantity) {
    // As in "1 bar + 2*x".
    const std::optional<Quantity> first =
        split_quantity(text.substr(0, text.find_first_of("+-*", text.find(' '))));
    if (first && !has_name(first->unit) && in_si(*first))
      throw FormulaError("a formula takes no units: give the quantity a name in [define], and use that");
    return false;
  }
  const std::string& unit = quantity->unit;
  const std::string first(unit.begin(), std::ranges::find_if_not(unit, is_name_character));
  const bool is_name =
      has_name(first) || std::ranges::count(function_names(), first) > 0 || tables_.contains(first);
  const std::optional<double> value = in_si(*quantity);
  // "2 h" may be meant as 2*h. A key's dimension tells, but a definition has none.
  const bool is_built_in = std::ranges::count(input_names(), first) > 0 || first == "pi";
  if (is_name && (!value || is_built_in)) return false;
  if (has_name(first) && !entry.name.empty() && entry.name != first)
    throw FormulaError(in_quotes(first) +
                       " is both a unit and a definition: write * before it to multiply, or " +
                       "spell the unit out");
  if (!value)
    throw FormulaError(in_quotes(unit) +
                       " is no known unit, such as bar, degC, mm or kg/m^3. A formula takes " +
                       "no units, and needs an operator such as * after a number");
  entry.value = *value;
  entry.quantity = quantity;
  return true;
}

void FormulaScope::translate(const TomlNode& value, Entry& entry) const {
  if (value.kind == TomlNode::Kind::number) {
    entry.value = value.number;
    return;
  }
  if (value.kind != TomlNode::Kind::string) throw FormulaError("expected a number, or a formula in quotes");
  if (value.text == unreadable_value) throw FormulaError("");
  std::vector<FormulaToken> tokens;
  try {
    tokens = formula_tokens(value.text);
  } catch (const FormulaError&) {
    // Only what is no formula can be a quantity.
    if (take_quantity(value.text, entry)) return;
    throw;
  }
  std::string first_argument;
  for (const FormulaToken& token : tokens) {
    entry.spelling += token.text;
    if (token.kind == FormulaToken::Kind::function && tables_.contains(token.text)) {
      entry.step->expression += "table";
      first_argument = std::to_string(std::distance(tables_.begin(), tables_.find(token.text))) + ",";
      continue;
    }
    if (token.kind == FormulaToken::Kind::function && std::ranges::count(function_names(), token.text) == 0) {
      std::string hint = did_you_mean(token.text == "ln" ? "log" : token.text, function_names());
      if (slots_.contains(token.text)) hint = ": write " + token.text + "*( to multiply";
      throw FormulaError("unknown function " + in_quotes(token.text) + hint);
    }
    if (token.kind != FormulaToken::Kind::name) {
      entry.step->expression += token.text + std::exchange(first_argument, "");
      continue;
    }
    const int slot = slot_of(token.text);
    entry.step->expression += FormulaProgram::slot_name(slot);
    if (std::ranges::count(entry.step->reads, slot) == 0) entry.step->reads.push_back(slot);
  }
}

void FormulaScope::complete(Entry& entry) const {
  for (const int used : entry.step->reads) {
    if (entries_[used].state != Entry::State::valid) throw FormulaError("");
    entry.variables |= entries_[used].variables;
  }
  if (entry.step->reads.size() == 1 &&
      entry.step->expression == FormulaProgram::slot_name(entry.step->reads[0]))
    entry.quantity = entries_[entry.step->reads[0]].quantity;
  if (!entry.step->expression.empty()) entry.value = make_function(program_of({entry.step}))({});
  if (entry.variables != 0) return;
  if (!std::isfinite(entry.value)) {
    throw FormulaError(std::isnan(entry.value) ? "the value is not a number (NaN)" : "the value is infinite");
  }
  entry.spelling = number(entry.value);
}

FormulaProgram FormulaScope::program_of(
    std::vector<std::shared_ptr<const FormulaProgram::Step>> steps) const {
  FormulaProgram program{std::vector<double>(entries_.size() + 1), std::move(steps), {}};
  for (const auto& [name, table] : tables_) program.tables.push_back(table);
  std::ranges::transform(entries_, program.values.begin(), &Entry::value);
  return program;
}

std::optional<double> FormulaScope::constant(const std::string& name) const {
  if (spelling(name).empty()) return std::nullopt;
  const Entry& entry = entries_[slots_.at(name)];
  return entry.variables == 0 ? std::optional(entry.value) : std::nullopt;
}

std::string FormulaScope::spelling(const std::string& name) const {
  const auto found = slots_.find(name);
  if (found == slots_.end() || entries_[found->second].state != Entry::State::valid) return "";
  return entries_[found->second].spelling;
}

CompiledFormula FormulaScope::compile(const TomlNode& value) const {
  Entry entry;
  entry.step->writes = entries_.size();
  translate(value, entry);
  complete(entry);

  CompiledFormula result{entry.value, entry.variables, entry.spelling, {}, false, entry.quantity};
  std::vector<std::shared_ptr<const FormulaProgram::Step>> steps{entry.step};
  std::vector<bool> needed(entries_.size());
  for (const int used : entry.step->reads) needed[used] = true;
  for (auto slot = order_.rbegin(); slot != order_.rend(); ++slot) {
    if (!needed[*slot]) continue;
    const Entry& definition = entries_[*slot];
    for (const int used : definition.step->reads) needed[used] = true;
    result.definitions.push_back(definition.name);
    if (definition.variables != 0) steps.push_back(definition.step);
  }
  if (entry.variables != 0) {
    std::ranges::reverse(steps);
    result.formula = Formula(make_function(program_of(steps)), (entry.variables & variables::time) != 0);
    result.formula.depends_on_temperature = (entry.variables & variables::temperature) != 0;
    result.formula.depends_on_density = (entry.variables & variables::density) != 0;
    result.formula.depends_on_pressure = (entry.variables & variables::pressure) != 0;
  }
  return result;
}

}  // namespace brezza
