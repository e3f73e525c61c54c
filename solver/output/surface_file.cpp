#include "solver/output/surface_file.hpp"

#include <algorithm>
#include <charconv>

#include "solver/output/files.hpp"

namespace brezza {
namespace {

constexpr std::string_view header =
    "x,y,z,area,pressure,gauge_pressure,temperature,shear_x,shear_y,shear_z,heat_flux\n";

std::array<double*, 11> columns_of(SurfacePoint& point) {
  return {&point.position[0], &point.position[1],    &point.position[2], &point.area,
          &point.pressure,    &point.gauge_pressure, &point.temperature, &point.shear[0],
          &point.shear[1],    &point.shear[2],       &point.heat_flux};
}

/// A boundary's name is the mesh's, and may hold anything. What a file's name cannot is written as %XX.
std::filesystem::path file_of(const std::filesystem::path& folder, const std::string& name) {
  std::string stem;
  for (const char c : name) {
    const bool is_safe = std::string_view("/\\:*?\"<>|%").find(c) == std::string_view::npos;
    stem +=
        is_safe ? std::string{c} : std::string{'%', "0123456789ABCDEF"[c / 16], "0123456789ABCDEF"[c % 16]};
  }
  return folder / ("surface_" + stem + ".csv");
}

}  // namespace

void write_surface(const std::filesystem::path& folder, const Surface& surface) {
  std::string text(header);
  for (SurfacePoint point : surface.points) {
    std::vector<double> row;
    for (const double* value : columns_of(point)) row.push_back(*value);
    text += csv_line(row);
  }
  write_atomically(file_of(folder, surface.name), {text});
}

std::optional<Surface> read_surface(const std::filesystem::path& folder, const std::string& name) {
  std::error_code missing;
  if (!std::filesystem::is_regular_file(file_of(folder, name), missing)) return {};
  const std::string text = read_whole_file(file_of(folder, name));
  if (!text.starts_with(header)) return {};
  Surface surface{name, {}};
  const char* end = text.data() + text.size();
  for (const char* next = text.data() + header.size(); next < end;) {
    for (double* value : columns_of(surface.points.emplace_back())) {
      const auto [stop, error] = std::from_chars(next, end, *value);
      if (error != std::errc() || stop == end) return {};
      next = stop + 1;
    }
  }
  return surface;
}

}  // namespace brezza
