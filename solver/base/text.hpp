#pragma once

#include <string>

#include "solver/base/point.hpp"

namespace brezza {

/// With so many significant digits, in any locale.
std::string short_text(double value, int digits = 6);
/// "(1, 2.5)"
std::string point_text(const Point& point, int dimension);

}  // namespace brezza
