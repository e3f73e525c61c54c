#include "solver/case/formula_tokens.hpp"

#include <charconv>

#include "solver/case/limits.hpp"
#include "solver/case/wording.hpp"

namespace brezza {
namespace {

using namespace wording;
using Kind = FormulaToken::Kind;

class Tokenizer {
 public:
  explicit Tokenizer(const std::string& formula) : text_(replaced(formula, "\u00a0", " ")) {}

  std::vector<FormulaToken> run() {
    while (skip_space()) {
      if (is_digit(text_[at_]) || text_[at_] == '.') {
        read_number();
      } else if (is_name_character(text_[at_])) {
        read_name();
      } else {
        read_symbol();
      }
    }
    if (tokens_.empty()) throw FormulaError("the formula is empty");
    if (wants_value_) throw FormulaError("the formula ends where a value should follow");
    if (levels_.size() > 1) throw FormulaError("a closing ) is missing");
    close_level();
    return tokens_;
  }

 private:
  /// What is open within one pair of parentheses.
  struct Level {
    bool is_call = false;
    bool has_comparison = false;
    int open_conditions = 0;
  };

  bool skip_space() {
    at_ = std::min(text_.find_first_not_of(" \t\r\n", at_), text_.size());
    return at_ < text_.size();
  }

  void require_value_wanted(const std::string& token) const {
    if (wants_value_) return;
    throw FormulaError("an operator such as * is missing between " + in_quotes(tokens_.back().text) +
                       " and " + in_quotes(token));
  }

  void add_value(Kind kind, const std::string& token) {
    require_value_wanted(token);
    tokens_.push_back({kind, token});
    wants_value_ = kind == Kind::function;
  }

  void read_number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text_.data() + at_, text_.data() + text_.size(), value);
    if (error == std::errc::invalid_argument) throw FormulaError("a stray \".\"");
    const std::size_t length = end - (text_.data() + at_);
    if (error != std::errc()) throw FormulaError(in_quotes(text_.substr(at_, length)) + " is out of range");
    add_value(Kind::number, number(value));
    at_ += length;
  }

  void read_name() {
    const std::size_t begin = at_;
    while (at_ < text_.size() && is_name_character(text_[at_])) ++at_;
    const std::string name = text_.substr(begin, at_ - begin);
    add_value(skip_space() && text_[at_] == '(' ? Kind::function : Kind::name, name);
  }

  std::string next_symbol() {
    for (const char* pair : {"<=", ">=", "==", "!=", "&&", "||", "**"}) {
      if (text_.compare(at_, 2, pair) != 0) continue;
      at_ += 2;
      return *pair == '*' ? "^" : pair;
    }
    std::string symbol(1, text_[at_++]);
    while (at_ < text_.size() && is_continuation(text_[at_])) symbol += text_[at_++];
    if (symbol == "=") throw FormulaError("a formula assigns nothing: write == to compare");
    if (symbol == "−" || symbol == "–") throw FormulaError("a typographic dash is not a minus sign: write -");
    if (symbol.size() > 1 || std::string_view("+-*/^<>?:,()").find(symbol[0]) == std::string_view::npos) {
      throw FormulaError(in_quotes(symbol) + " has no meaning in a formula");
    }
    return symbol;
  }

  void close_level() const {
    if (levels_.back().open_conditions > 0) throw FormulaError("a ? has no : after it");
  }

  void read_sign(const std::string& sign) {
    if (sign == "+") return;
    // muparser takes one sign only, and -(-a) is a.
    if (last_sign_ + 1 == std::ssize(tokens_) && last_sign_ >= 0) {
      tokens_.pop_back();
      last_sign_ = -1;
    } else {
      last_sign_ = std::ssize(tokens_);
      tokens_.push_back({Kind::symbol, sign});
    }
  }

  void read_operator(const std::string& symbol) {
    Level& level = levels_.back();
    if (symbol == "," && !level.is_call) {
      throw FormulaError("a decimal comma or a stray comma: write a decimal point, as in 0.5");
    }
    if (symbol == ",") close_level();
    if (symbol == "?") ++level.open_conditions;
    if (symbol == ":" && --level.open_conditions < 0) throw FormulaError("a : has no ? before it");
    if (std::string_view("<>=!").find(symbol[0]) != std::string_view::npos) {
      if (level.has_comparison) throw FormulaError("comparisons do not chain: write a < b && b < c");
      level.has_comparison = true;
    }
    if (std::string_view("&|?:,").find(symbol[0]) != std::string_view::npos) level.has_comparison = false;
    wants_value_ = true;
  }

  void read_symbol() {
    const std::string symbol = next_symbol();
    if (wants_value_ && (symbol == "+" || symbol == "-")) return read_sign(symbol);
    if (symbol == "(") {
      require_value_wanted(symbol);
      levels_.push_back({!tokens_.empty() && tokens_.back().kind == Kind::function});
    } else if (wants_value_) {
      throw FormulaError("a value is missing before " + in_quotes(symbol));
    } else if (symbol == ")") {
      if (levels_.size() == 1) throw FormulaError("a ) has no ( before it");
      close_level();
      levels_.pop_back();
    } else {
      read_operator(symbol);
    }
    tokens_.push_back({Kind::symbol, symbol});
  }

  std::string text_;
  std::size_t at_ = 0;
  bool wants_value_ = true;
  std::ptrdiff_t last_sign_ = -1;
  std::vector<Level> levels_{Level{}};
  std::vector<FormulaToken> tokens_;
};

}  // namespace

std::vector<FormulaToken> formula_tokens(const std::string& formula) {
  if (formula.size() > limits::formula_length) {
    throw FormulaError("too long: the limit is " + std::to_string(limits::formula_length) +
                       " characters; move parts of it to [define]");
  }
  return Tokenizer(formula).run();
}

}  // namespace brezza
