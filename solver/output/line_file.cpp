#include "solver/output/line_file.hpp"

#include <algorithm>
#include <cmath>

#include "solver/flow/sampling.hpp"
#include "solver/output/files.hpp"

namespace brezza {

std::vector<std::string> check_lines(const std::vector<LineSettings>& lines, const Snapshot& snapshot) {
  const PointLocator locator(snapshot.geometry);
  std::vector<std::string> warnings;
  for (const LineSettings& line : lines) {
    const std::vector<LinePoint> points = locate_line(locator, line.from, line.to, line.points);
    const auto outside =
        std::count_if(points.begin(), points.end(), [](const LinePoint& point) { return !point.where; });
    if (outside == line.points)
      throw InputError(line.origin, "the line \"" + line.name + "\" lies outside the mesh");
    if (outside == 0) continue;
    warnings.push_back(std::to_string(outside) + " points of the line \"" + line.name +
                       "\" lie outside the mesh; their values will be nan");
  }
  return warnings;
}

void write_lines(const std::filesystem::path& folder, const std::vector<LineSettings>& lines,
                 const Snapshot& snapshot) {
  const PointLocator locator(snapshot.geometry);
  for (const LineSettings& line : lines) {
    std::string text = "x,y,z,density,velocity_x,velocity_y,velocity_z,pressure,gauge_pressure,temperature";
    for (const ExtraField& extra : snapshot.extras) text += ',' + extra.name;
    text += '\n';
    for (const LinePoint& point : locate_line(locator, line.from, line.to, line.points)) {
      const PointValues values =
          point.where
              ? sample(snapshot, *point.where)
              : PointValues{
                    NAN, {NAN, NAN, NAN}, NAN, NAN, NAN, std::vector<double>(snapshot.extras.size(), NAN)};
      const auto [x, y, z] = point.position;
      const auto [u, v, w] = values.velocity;
      std::vector row{
          x, y, z, values.density, u, v, w, values.pressure, values.gauge_pressure, values.temperature};
      row.insert(row.end(), values.extras.begin(), values.extras.end());
      text += csv_line(row);
    }
    write_atomically(folder / ("line_" + line.name + ".csv"), {text});
  }
}

}  // namespace brezza
