#include "solver/case/units.hpp"

#include <udunits2.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <map>
#include <memory>
#include <mutex>

#include "solver/case/formula_tokens.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

std::mutex library_mutex;  // UDUNITS keeps its parser's state in globals

ut_system* unit_system() {
  static ut_system* const system = [] {
    ut_set_error_message_handler(ut_ignore);
    return ut_read_xml(nullptr);
  }();
  if (system == nullptr) throw FormulaError("units need the package libudunits2-data: install it");
  return system;
}

Unit parsed(const std::string& text) {
  // Usual spellings that the library lacks, or reads as something else.
  static const std::map<std::string, std::string> spellings{
      {"", "1"},       {"deg", "degree"}, {"mph", "mile/hour"}, {"kph", "km/h"},
      {"° C", "degC"}, {"deg C", "degC"}, {"deg F", "degF"},    {"bara", "bar"},
      {"cP", "mPa s"}, {"psia", "psi"},   {"mbar", "0.001 bar"}};
  const auto usual = spellings.find(text);
  const std::string& spelling = usual == spellings.end() ? text : usual->second;
  return {ut_parse(unit_system(), spelling.c_str(), UT_UTF8), ut_free};
}

/// The library also converts between reciprocals, such as seconds and hertz.
bool have_one_dimension(const Unit& one, const Unit& other) {
  const Unit ratio(ut_divide(one.get(), other.get()), ut_free);
  return ratio && ut_is_dimensionless(ratio.get()) != 0 && ut_are_convertible(one.get(), other.get()) != 0;
}

std::optional<double> convert(double value, const Unit& from, const Unit& to) {
  if (!from || !to || !have_one_dimension(from, to)) return {};
  const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(ut_get_converter(from.get(), to.get()),
                                                                    cv_free);
  // The last digit is the conversion's own rounding.
  const std::string digits = number(cv_convert_double(converter.get(), value), 15);
  std::from_chars(digits.data(), digits.data() + digits.size(), value);
  return value;
}

/// The product of base units alone. A definition reads "100000 m-1.kg.s-2", or "K @ 273.15".
Unit base_of(const Unit& unit) {
  std::string definition(256, '\0');
  ut_format(unit.get(), definition.data(), definition.size() - 1, UT_ASCII | UT_DEFINITION);
  definition = trimmed(definition.substr(0, definition.find_first_of({"@\0", 2})));
  const std::string last = definition.substr(definition.rfind(' ') + 1);
  return parsed(!last.empty() && is_letter(last[0]) ? last : "1");
}

/// The library would multiply by a number that stands alone, as in "1 500 Pa".
bool looks_like_unit(const std::string& unit) {
  if (unit.empty() || unit.size() > 60 || unit.find_first_of("+@,?:<>=") != std::string::npos) return false;
  for (std::size_t i = unit.starts_with("1/") ? 2 : 0; i < unit.size(); ++i) {
    const bool starts_factor =
        i == 0 || std::string_view(" */.(").find(unit[i - 1]) != std::string_view::npos;
    if (is_control(unit[i]) || (starts_factor && (is_digit(unit[i]) || unit[i] == '-'))) return false;
  }
  const auto starts = [&](const char* first) { return unit.starts_with(first); };
  return is_letter(unit[0]) || std::ranges::any_of(std::array{"1/", "%", "°", "µ", "μ", "℃", "℉"}, starts);
}

}  // namespace

std::optional<Quantity> split_quantity(const std::string& text) {
  const std::string whole = trimmed(replaced(text, "\u00a0", " "));
  const char* const first = whole.data() + (whole.starts_with('+') ? 1 : 0);
  Quantity quantity;
  const auto [end, error] = std::from_chars(first, whole.data() + whole.size(), quantity.number);
  if (error != std::errc() || is_letter(end[-1])) return {};
  quantity.unit = trimmed(whole.substr(end - whole.data()));
  return looks_like_unit(quantity.unit) ? std::optional(quantity) : std::nullopt;
}

std::optional<double> in_si(const Quantity& quantity) {
  const std::lock_guard lock(library_mutex);
  const Unit unit = parsed(quantity.unit);
  return unit ? convert(quantity.number, unit, base_of(unit)) : std::nullopt;
}

std::optional<double> converted(const Quantity& quantity, const std::string& unit) {
  const std::lock_guard lock(library_mutex);
  return convert(quantity.number, parsed(quantity.unit), parsed(unit));
}

double value_in(const Quantity& quantity, const std::string& unit) {
  if (const std::optional<double> value = converted(quantity, unit)) return *value;
  const std::string given = in_quotes(quantity.unit);
  if (unit.empty()) throw FormulaError("takes a pure number, but has the unit " + given);
  static const std::map<std::string, std::string> others{
      {"K", ", degC or degF"},      {"Pa", ", bar, atm or psi"}, {"m", ", mm or inch"},
      {"s", ", ms, min or hour"},   {"m/s", " or km/h"},         {"Pa s", " or cP"},
      {"kg/s", ", g/s or kg/hour"}, {"deg", " or rad"}};
  throw FormulaError((in_si(quantity) ? given + " measures something else" : given + " is no known unit") +
                     ": expected a unit such as " + unit + (others.contains(unit) ? others.at(unit) : ""));
}

}  // namespace brezza
