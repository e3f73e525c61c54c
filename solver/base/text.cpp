#include "solver/base/text.hpp"

#include <array>
#include <charconv>

namespace brezza {

std::string short_text(double value, int digits) {
  std::array<char, 32> text{};
  return {
      text.data(),
      std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, digits).ptr};
}

std::string point_text(const Point& point, int dimension) {
  std::string text = "(";
  for (int k = 0; k < dimension; ++k) text += (k > 0 ? ", " : "") + short_text(point[k]);
  return text + ")";
}

}  // namespace brezza
