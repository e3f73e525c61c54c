#include "solver/case/syntax_errors.hpp"

#include <algorithm>
#include <optional>

#include "solver/case/toml_tree.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Lines = std::vector<std::string>;

/// Each error costs a few passes over the text.
constexpr int most_errors = 25;
constexpr int longest_search = 20;

bool contains(const std::string& text, std::string_view part) {
  return text.find(part) != std::string::npos;
}

Lines split_lines(const std::string& text) {
  Lines lines(1);
  for (const char c : text) {
    if (c == '\n') {
      lines.emplace_back();
    } else {
      lines.back() += c;
    }
  }
  return lines;
}

/// The key of a line "key = value".
std::optional<std::string> key_of(const std::string& line) {
  const std::size_t equals = find_unnested(line, 0, "=");
  if (equals == line.size() || !try_parse_toml(line.substr(0, equals) + "= 0")) return std::nullopt;
  return trimmed(line.substr(0, equals));
}

std::optional<std::string> header_of(const std::string& line) {
  const std::string text = trimmed(line);
  if (!text.starts_with('[') || !try_parse_toml(text)) return std::nullopt;
  const std::size_t begin = text.find_first_not_of('[');
  return trimmed(text.substr(begin, find_unnested(text, begin, "]") - begin));
}

std::string full_key(const Lines& lines, int row, const std::string& key) {
  while (row-- > 0) {
    if (const auto header = header_of(lines[row])) return *header + "." + key;
  }
  return key;
}

/// The row on which the statement that reaches `row` begins.
std::optional<int> statement_start(const Lines& lines, int row) {
  int tries = 0;
  for (int start = row; start >= 0 && tries < longest_search; --start) {
    if (start < row && !key_of(lines[start])) continue;
    ++tries;
    if (try_parse_toml(joined({lines.begin(), lines.begin() + start}, "\n"))) return start;
  }
  return std::nullopt;
}

/// The cause of a syntax error in a piece of text, where it is one that people often make.
std::optional<std::string> likely_cause(const std::string& value, bool is_value) {
  std::string bare;  // without strings and comments
  for (std::size_t at = 0; at < value.size(); at = skip_token(value, at)) {
    if (value[at] != '#') bare += value[at];
  }
  bare = trimmed(bare);
  for (const char* quote : {"“", "”", "„", "‘", "’", "«", "»"}) {
    if (contains(bare, quote)) return "curly quotes are not TOML: write straight quotes (\")";
  }
  for (const char* dash : {"−", "–", "—"}) {
    if (contains(bare, dash)) return "a typographic dash is not a minus sign: write -";
  }
  if (contains(bare, "\u202f")) return "a no-break space: write a plain space";
  if (!is_value) {
    if (bare.starts_with("//") || bare.starts_with(';') || bare.starts_with('%')) {
      return "a comment starts with #";
    }
    if (!std::ranges::all_of(bare, is_ascii)) return "names hold only the letters a to z, digits and _";
    if (!bare.starts_with('[') && !contains(bare, "=")) return "expected key = value, or a [table]";
    return std::nullopt;
  }

  if (bare.empty()) return "the value is missing";
  const bool is_array = bare[0] == '[';
  if (std::ranges::count(bare, '[') > std::ranges::count(bare, ']')) return "the closing ] is missing";
  if (contains(bare, ";"))
    return "a semicolon: separate the entries of an array by commas, and end lines bare";
  if (bare[0] == '"' || bare[0] == '\'') {
    if (std::ranges::count(value, bare[0]) % 2 == 1) return "the closing quote is missing";
    if (contains(value, "\\")) return "a backslash in double quotes starts an escape: write / in paths";
    return std::nullopt;
  }
  if (lower_case(bare) == "true" || lower_case(bare) == "false") return "write true or false in lower case";
  const std::string padded = " " + bare + " ";
  for (std::size_t i = 1; i + 1 < padded.size(); ++i) {
    const bool before = is_digit(padded[i - 1]);
    const bool after = is_digit(padded[i + 1]);
    if (padded[i] == ',' && before && after && !is_array) {
      return "a decimal comma or thousands separator: write a decimal point, as in 0.5, and no separators";
    }
    if (padded[i] == '.' && before != after) return "a decimal point needs a digit on each side, as in 0.5";
  }
  const bool has_words =
      std::ranges::any_of(bare, [](char c) { return is_letter(c) && c != 'e' && c != 'E'; });
  if (has_words || bare.find_first_of("*/^(") != std::string::npos) {
    return "text and formulas go in quotes, and numbers have no units: " + in_quotes(trimmed(value));
  }
  return std::nullopt;
}

/// Explains the error at `row` and takes it out of `lines`. False if reading cannot go on.
bool set_aside(Lines& lines, int row, Problem& problem) {
  const auto start = statement_start(lines, row);
  const auto key = start ? key_of(lines[*start]) : std::nullopt;
  if (!start || !key) {
    const std::string line = trimmed(lines[row]);
    problem.message = likely_cause(lines[row], false).value_or(problem.message);
    if (const auto header = header_of(line)) {
      problem.origin.key = *header;
      problem.message = "this table is given twice: keep one [" + *header + "] with all its keys";
    }
    lines[row].clear();
    return false;
  }
  problem.origin.key = full_key(lines, *start, *key);
  if (*start == row && try_parse_toml(lines[row])) {
    problem.message = "this key is given twice";
    lines[row].clear();
    return true;
  }

  // The value runs on to the next statement, and the parser notices one left open only there.
  int next = *start + 1;
  while (next < std::ssize(lines) && (next < row || !(key_of(lines[next]) || header_of(lines[next])))) ++next;
  const std::string statement = joined({lines.begin() + *start, lines.begin() + next}, "\n");
  const std::string value = statement.substr(find_unnested(statement, 0, "=") + 1);
  if (next == row || row + 1 == std::ssize(lines)) problem.origin.line = *start + 1;
  problem.message = likely_cause(value, true).value_or(problem.message);
  std::fill(lines.begin() + *start, lines.begin() + next, "");
  lines[*start] = *key + R"( = "\u0001")";
  return !contains(value, R"(""")") && !contains(value, "'''");
}

}  // namespace

std::string set_aside_syntax_errors(const std::string& text, const std::string& file,
                                    std::vector<Problem>& problems) {
  check_nesting(text, file);
  std::string mended = text;
  bool is_whole = true;
  for (int count = 0; count < most_errors; ++count) {
    try {
      parse_toml(mended, file);
      if (is_whole) return mended;
      break;
    } catch (const InputError& error) {
      Problem problem = error.problems().front();
      Lines lines = split_lines(mended);
      const int row = std::clamp<int>(problem.origin.line - 1, 0, lines.size() - 1);
      const bool opens_text = contains(lines[row], R"(""")") || contains(lines[row], "'''");
      if (!set_aside(lines, row, problem)) is_whole = false;
      if (!problems.empty() && problems.back().origin.line >= problem.origin.line) break;
      problems.push_back(problem);
      if (opens_text) break;
      mended = joined(lines, "\n");
    }
  }
  throw InputError(problems);
}

}  // namespace brezza
