#include "solver/case/wording.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

namespace brezza::wording {
namespace {

std::string squashed(const std::string& word) {
  std::string result = lower_case(trimmed(word));
  std::erase_if(result,
                [](char c) { return std::string_view(" \t-_(),").find(c) != std::string_view::npos; });
  return result;
}

/// Insertions, deletions, substitutions and swaps of neighbours.
std::size_t edit_distance(const std::string& a, const std::string& b) {
  std::vector<std::vector<std::size_t>> cost(a.size() + 1, std::vector<std::size_t>(b.size() + 1));
  for (std::size_t i = 0; i <= a.size(); ++i) {
    for (std::size_t j = 0; j <= b.size(); ++j) {
      if (i == 0 || j == 0) {
        cost[i][j] = i + j;
        continue;
      }
      cost[i][j] =
          std::min({cost[i - 1][j] + 1, cost[i][j - 1] + 1, cost[i - 1][j - 1] + (a[i - 1] != b[j - 1])});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        cost[i][j] = std::min(cost[i][j], cost[i - 2][j - 2] + 1);
      }
    }
  }
  return cost.back().back();
}

}  // namespace

bool is_plain_name(const std::string& name) {
  return !name.empty() && !is_digit(name[0]) && std::ranges::all_of(name, is_name_character);
}

std::string trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\n", "\r", "\u00a0", "\u202f", "\u200b", "\ufeff"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return std::string(text);
}

std::string lower_case(std::string text) {
  for (char& c : text) {
    if (c >= 'A' && c <= 'Z') c += 'a' - 'A';
  }
  return text;
}

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  if (text.find(from) == std::string::npos) return text;
  std::string result;
  std::size_t done = 0;
  for (std::size_t at = 0; (at = text.find(from, done)) != std::string::npos; done = at + from.size()) {
    result.append(text, done, at - done).append(to);
  }
  result.append(text, done);
  return result;
}

std::string joined(const std::vector<std::string>& words, const std::string& separator) {
  std::string text;
  for (std::size_t i = 0; i < words.size(); ++i) text.append(i == 0 ? "" : separator).append(words[i]);
  return text;
}

std::string alternatives(const std::vector<std::string>& words) {
  if (words.size() < 2) return joined(words, "");
  return joined({words.begin(), words.end() - 1}, ", ") + " or " + words.back();
}

std::string in_quotes(const std::string& text) {
  std::size_t length = std::min<std::size_t>(text.size(), 60);
  while (length < text.size() && is_continuation(text[length])) ++length;
  std::string shown = text.substr(0, length);
  std::replace_if(shown.begin(), shown.end(), is_control, ' ');
  return '"' + shown + (length < text.size() ? "...\"" : "\"");
}

std::string number(double value, int digits) {
  std::array<char, 40> buffer{};
  char* const first = buffer.data();
  char* const last = first + buffer.size();
  if (digits > 0) return {first, std::to_chars(first, last, value, std::chars_format::general, digits).ptr};
  if (std::abs(value) < 1e9 && value == std::floor(value)) return std::to_string(std::lround(value));
  return {first, std::to_chars(first, last, value).ptr};
}

std::string bytes(double count) {
  const std::array<const char*, 5> units{" bytes", " kB", " MB", " GB", " TB"};
  std::size_t unit = 0;
  for (; count >= 999.5 && unit + 1 < units.size(); ++unit) count /= 1000;
  return number(count, 3) + units[unit];
}

std::optional<std::string> match(const std::string& word, const std::vector<std::string>& choices) {
  if (std::ranges::count(choices, word) > 0) return word;
  const std::string plain = squashed(word);
  for (const std::string& choice : choices) {
    if (squashed(choice) == plain) return choice;
  }
  return std::nullopt;
}

std::optional<std::string> nearest(const std::string& word, const std::vector<std::string>& choices) {
  const std::string plain = squashed(word);
  if (plain.size() > 60) return std::nullopt;
  const std::size_t allowed = std::min<std::size_t>(3, (plain.size() + 1) / 3);
  std::optional<std::string> best;
  std::size_t least = allowed + 2;
  for (const std::string& choice : choices) {
    const std::string other = squashed(choice);
    if (other.size() > 60) continue;
    std::size_t distance = edit_distance(plain, other);
    if (distance > allowed) {
      // "end_time" for "end" and "temp" for "temperature" rank behind any misspelling.
      const bool is_part = plain.find(other) != std::string::npos || other.find(plain) != std::string::npos;
      if (!is_part || std::min(plain.size(), other.size()) < 3) continue;
      distance = allowed + 1;
    }
    if (distance < least) {
      least = distance;
      best = choice;
    }
  }
  return best;
}

std::string did_you_mean(const std::string& word, const std::vector<std::string>& choices) {
  const auto choice = nearest(word, choices);
  return choice ? "; did you mean " + in_quotes(*choice) + "?" : "";
}

}  // namespace brezza::wording
