#include "solver/base/errors.hpp"

#include <utility>

namespace brezza {
namespace {

std::string one_per_line(const std::vector<Problem>& problems) {
  std::string text;
  for (const Problem& problem : problems) text += (text.empty() ? "" : "\n") + problem.text();
  return text;
}

}  // namespace

std::string Problem::text() const {
  std::string place = origin.file;
  if (origin.line > 0) place += ":" + std::to_string(origin.line);
  if (!place.empty()) place += ": ";
  if (!origin.key.empty()) place += origin.key + ": ";
  return place + message;
}

InputError::InputError(std::vector<Problem> problems)
    : std::runtime_error(one_per_line(problems)), problems_(std::move(problems)) {}

InputError::InputError(Origin origin, std::string message)
    : InputError(std::vector<Problem>{{std::move(origin), std::move(message)}}) {}

}  // namespace brezza
