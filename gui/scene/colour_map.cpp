#include "gui/scene/colour_map.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace brezza {

std::array<std::uint8_t, 3> map_colour(ColourMap map, double position) {
  static const std::array<std::vector<int>, 4> all_stops{{
      {0x440154, 0x482878, 0x3e4989, 0x31688e, 0x26828e, 0x1f9e89, 0x35b779, 0x6ece58, 0xb5de2b, 0xfde725},
      {0x000004, 0x1b0c41, 0x4a0c6b, 0x781c6d, 0xa52c60, 0xcf4446, 0xed6925, 0xfb9b06, 0xf7d13d, 0xfcffa4},
      {0x00224e, 0x123570, 0x3b496c, 0x575d6d, 0x707173, 0x8a8678, 0xa59c74, 0xc3b369, 0xe1cc55, 0xfee838},
      {0x3b4cc0, 0x6282ea, 0x8db0fe, 0xb8d0f9, 0xdddddd, 0xf5c4ad, 0xf49a7b, 0xde604d, 0xb40426},
  }};
  const std::vector<int>& stops = all_stops[static_cast<int>(map)];
  const int last = static_cast<int>(stops.size()) - 1;
  const double place = position > 0 ? std::min(position, 1.0) * last : 0;
  const int below = std::min(static_cast<int>(place), last - 1);
  std::array<std::uint8_t, 3> colour{};
  for (int channel = 0; channel < 3; ++channel) {
    const auto part = [&](int stop) { return stops[stop] >> (16 - 8 * channel) & 0xff; };
    colour[channel] = std::lround(part(below) + (place - below) * (part(below + 1) - part(below)));
  }
  return colour;
}

}  // namespace brezza
