#pragma once

#include <stdexcept>
#include <string>
#include <vector>

namespace brezza {

/// Where a setting was written. `line` is 0 when it has none (a default, or `--set`).
struct Origin {
  std::string file;
  int line = 0;
  std::string key;  ///< dotted, such as "initial.density"
};

struct Problem {
  Origin origin;
  std::string message;

  /// "file:line: key: message", without the parts that are unknown.
  std::string text() const;
};

/// Bad input, found before anything ran. Exit status 2.
class InputError : public std::runtime_error {
 public:
  explicit InputError(std::vector<Problem> problems);
  InputError(Origin origin, std::string message);

  const std::vector<Problem>& problems() const { return problems_; }

 private:
  std::vector<Problem> problems_;
};

/// A run that cannot go on. Exit status 3.
class RunError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace brezza
