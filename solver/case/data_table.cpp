#include "solver/case/data_table.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <regex>

#include "solver/base/errors.hpp"
#include "solver/case/case_document.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Cells = std::vector<std::string>;

struct Line {
  int number;
  std::string text;
};

/// A space stands for any run of spaces and tabs. Empty cells at either end are dropped.
Cells split(const std::string& line, char separator) {
  Cells cells(1);
  bool is_quoted = false;
  for (const char c : line) {
    if (c == '"') {
      is_quoted = !is_quoted;
    } else if (!is_quoted && (c == separator || (separator == ' ' && c == '\t'))) {
      if (separator != ' ' || !cells.back().empty()) cells.emplace_back();
    } else if (!is_quoted && c == '#') {
      break;
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = trimmed(cell);
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  cells.erase(cells.begin(), std::ranges::find_if_not(cells, &std::string::empty));
  return cells;
}

/// `point` is the decimal mark. The other one, a space or an apostrophe may group thousands.
std::optional<double> read_number(std::string text, char point) {
  if (text.size() > 100) return {};
  for (const char* dash : {"\u2212", "\u2013"}) text = replaced(text, dash, "-");
  for (const char* gap : {"\u00a0", "\u202f", "\u2009", "\u2019"}) text = replaced(text, gap, " ");
  if (text.starts_with('\'') || text.starts_with('=')) text.erase(0, 1);
  if (text.ends_with('\'')) text.pop_back();
  const char group = point == '.' ? ',' : '.';
  if (text.find_first_of(std::string(" '") + group) != std::string::npos) {
    static const std::regex with_point("[-+]?[1-9]\\d{0,2}([ ',]\\d{3})+(\\.\\d*)?");
    static const std::regex with_comma("[-+]?[1-9]\\d{0,2}([ '.]\\d{3})+(,\\d*)?");
    if (!std::regex_match(text, point == '.' ? with_point : with_comma)) return {};
    std::erase_if(text, [=](char c) { return c == ' ' || c == '\'' || c == group; });
  }
  for (char& c : text) c = c == point ? '.' : c == 'D' || c == 'd' ? 'e' : c;
  double value = 0;
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data() + (text.starts_with('+') ? 1 : 0), end, value);
  return error == std::errc() && stop == end && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

/// One way to read the file, and how far it gets.
struct Reading {
  std::vector<std::array<double, 2>> rows;
  std::vector<int> lines;
  std::optional<Problem> problem;
};

bool starts_as_number(const std::string& cell) {
  const std::size_t first = cell.find_first_not_of("+-.'");
  return first != std::string::npos && is_digit(cell[first]);
}

// Lines before the first row are headings, unless they look like a row that is spoilt.
Reading read_rows(const std::vector<Line>& lines, char separator, char point) {
  Reading reading;
  for (const auto& [number, text] : lines) {
    const Cells cells = split(text, separator);
    if (cells.empty()) continue;
    const auto first = read_number(cells[0], point);
    const auto second = cells.size() > 1 ? read_number(cells[1], point) : std::nullopt;
    if (first && second && cells.size() == 2) {
      reading.rows.push_back({*first, *second});
      reading.lines.push_back(number);
    } else if (first || !reading.rows.empty() ||
               (cells.size() > 1 && std::ranges::all_of(cells, starts_as_number))) {
      const std::string message = cells.size() != 2 ? "has " + std::to_string(cells.size()) +
                                                          (cells.size() == 1 ? " entry" : " entries") +
                                                          ", but a table has two columns"
                                                    : in_quotes(cells[first ? 1 : 0]) + " is not a number";
      reading.problem = {{"", number, ""}, message};
      break;
    }
  }
  return reading;
}

std::vector<Line> lines_of(const std::string& text) {
  std::vector<Line> lines;
  int number = 0;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find('\n', start), text.size());
    std::string line = trimmed(std::string_view(text).substr(start, end - start));
    start = end + 1;
    ++number;
    if (line.empty() || line[0] == '#' || line[0] == '%' || line.starts_with("//")) continue;
    // A spreadsheet that has read a whole row into one cell saves it in quotes.
    if (line.front() == '"' && line.find('"', 1) + 1 == line.size()) line = line.substr(1, line.size() - 2);
    lines.push_back({number, std::move(line)});
  }
  return lines;
}

// Where both decimal marks would do, as in "1,000", a semicolon speaks for the comma and a comma against it.
Reading best_reading(const std::vector<Line>& lines, const std::string& file) {
  Reading best;
  const auto progress = [](const Reading& reading) {
    return std::pair{!reading.problem && !reading.rows.empty(), reading.rows.size()};
  };
  for (const char separator : {';', '\t', '|', ',', ' '}) {
    Reading with_point = read_rows(lines, separator, '.');
    Reading with_comma = read_rows(lines, separator, ',');
    const bool is_open =
        progress(with_point).first && progress(with_comma).first && with_point.rows != with_comma.rows;
    const bool has_commas = std::ranges::any_of(lines, [&](const Line& line) {
      return is_open && line.number >= with_point.lines[0] &&
             std::ranges::any_of(split(line.text, separator),
                                 [](const std::string& cell) { return cell.find(',') != std::string::npos; });
    });
    if (has_commas && separator != ';' && separator != ',') {
      throw InputError({file, 0, ""},
                       "its commas may be decimal marks or may group thousands: save it with decimal points, "
                       "and without groups");
    }
    Reading& chosen = progress(with_comma) > progress(with_point) || (has_commas && separator == ';')
                          ? with_comma
                          : with_point;
    if (progress(chosen) > progress(best) || (!best.problem && best.rows.empty())) best = std::move(chosen);
  }
  return best;
}

}  // namespace

DataTable::DataTable(const std::string& bytes, const std::string& file) {
  if (bytes.starts_with("PK\x03\x04") || bytes.starts_with("\xd0\xcf\x11\xe0"))
    throw InputError({file, 0, ""}, "is a spreadsheet: save its two columns as CSV");
  auto [rows, lines, problem] = best_reading(lines_of(decode_text(bytes, file)), file);
  if (problem) throw InputError({file, problem->origin.line, ""}, problem->message);
  if (rows.size() < 2) throw InputError({file, 0, ""}, "needs at least two rows of two numbers");
  const bool falls = rows.front()[0] > rows.back()[0];
  for (std::size_t row = 1; row < rows.size(); ++row) {
    if (falls ? rows[row][0] > rows[row - 1][0] : rows[row][0] < rows[row - 1][0])
      throw InputError({file, lines[row], ""}, "the first column turns back here: sort the rows by it");
  }
  if (falls) std::ranges::reverse(rows);
  for (const auto& [argument, value] : rows) {
    arguments_.push_back(argument);
    values_.push_back(value);
  }
}

double DataTable::operator()(double argument) const {
  if (std::isnan(argument)) return argument;
  const std::size_t above = std::ranges::upper_bound(arguments_, argument) - arguments_.begin();
  if (above == 0) return values_.front();
  if (above == values_.size()) return values_.back();
  return std::lerp(values_[above - 1], values_[above],
                   (argument - arguments_[above - 1]) / (arguments_[above] - arguments_[above - 1]));
}

}  // namespace brezza
