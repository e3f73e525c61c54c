#include "solver/output/line_file.hpp"

#include <algorithm>
#include <cmath>

#include "solver/base/ranks.hpp"
#include "solver/flow/sampling.hpp"
#include "solver/output/files.hpp"

namespace brezza {
namespace {

std::vector<Point> points_of(const LineSettings& line) {
  return points_between(line.from, line.to, line.points);
}

}  // namespace

std::vector<std::string> check_lines(const std::vector<LineSettings>& lines, const Snapshot& snapshot) {
  const PointLocator locator(snapshot.geometry);
  std::vector<std::string> warnings;
  for (const LineSettings& line : lines) {
    const auto outside =
        std::ranges::count(locator.claim(points_of(line)), false, &PointLocator::Claim::is_inside);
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
    const std::vector<Point> points = points_of(line);
    const std::vector<PointLocator::Claim> claims = locator.claim(points);
    std::vector<PointValues> samples(points.size());
    std::ranges::transform(claims, samples.begin(), [&](const PointLocator::Claim& claim) {
      return claim.own ? sample(snapshot, *claim.own) : PointValues{};
    });
    share_samples(samples, snapshot.extras.size());
    for (std::size_t index = 0; index < points.size(); ++index) {
      const PointValues values =
          claims[index].is_inside
              ? samples[index]
              : PointValues{
                    NAN, {NAN, NAN, NAN}, NAN, NAN, NAN, std::vector<double>(snapshot.extras.size(), NAN)};
      const auto [x, y, z] = points[index];
      const auto [u, v, w] = values.velocity;
      std::vector row{
          x, y, z, values.density, u, v, w, values.pressure, values.gauge_pressure, values.temperature};
      row.insert(row.end(), values.extras.begin(), values.extras.end());
      text += csv_line(row);
    }
    ranks::together([&] {
      if (ranks::leads()) write_atomically(folder / ("line_" + line.name + ".csv"), {text});
    });
  }
}

}  // namespace brezza
