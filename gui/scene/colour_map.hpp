#pragma once

#include <array>
#include <cstdint>

namespace brezza {

/// Viridis and Inferno (van der Walt and Smith), Cividis (Nuñez, Anderton and Renslow) and Moreland's cool to
/// warm. Lightness changes evenly along each, and along each half of the last.
enum class ColourMap { viridis, inferno, cividis, cool_to_warm };

/// Red, green and blue at `position`, from 0 to 1.
std::array<std::uint8_t, 3> map_colour(ColourMap map, double position);

}  // namespace brezza
