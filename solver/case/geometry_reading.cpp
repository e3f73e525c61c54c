#include "solver/case/geometry_reading.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "solver/base/text.hpp"
#include "solver/case/limits.hpp"
#include "solver/case/settings_reading.hpp"
#include "solver/case/wording.hpp"
#include "solver/geometry/sketch_faults.hpp"
#include "solver/geometry/sketch_mesh.hpp"

namespace brezza {
namespace {

using namespace wording;

bool has_faulty_key(const CaseValues& values) {
  return std::ranges::any_of(values.all(), [](const auto& entry) {
    return entry.first.starts_with("geometry") && !entry.second.valid;
  });
}

void check_name(CaseValues& values, const std::string& key, const std::string& name) {
  if (name.empty() || name.size() > limits::name_length || std::ranges::any_of(name, is_control))
    values.refuse(key, "a name needs 1 to " + number(limits::name_length) + " characters on one line");
  if (name.find_first_of("=+-@") == 0)
    values.refuse(key,
                  "a name cannot start with = + - or @: a spreadsheet would take its column for a formula");
}

void check_count(CaseValues& values, const std::string& key, std::size_t sides) {
  const Value* value = values.find(key);
  if (value != nullptr && value->entries.size() != sides)
    values.refuse(key, "needs one entry for each of the outline's " + std::to_string(sides) +
                           " sides, but has " + std::to_string(value->entries.size()));
}

Contour read_polygon(CaseValues& values, const std::string& table) {
  const std::vector<double> numbers = values.numbers(table + ".outline");
  std::vector<Point> corners;
  for (std::size_t i = 0; i + 1 < numbers.size(); i += 2) corners.push_back({numbers[i], numbers[i + 1], 0});
  // Many programs close a polygon by giving its first point again.
  if (corners.size() > 3 && corners.front() == corners.back()) corners.pop_back();
  if (corners.size() < 3) {
    values.refuse(table + ".outline", "needs at least three corners");
    return {};
  }
  check_count(values, table + ".bulge", corners.size());
  return polygon_contour(corners, values.numbers(table + ".bulge"));
}

Contour read_outline(CaseValues& values) {
  Contour outline = read_polygon(values, "geometry");
  outline.key = "geometry.outline";
  if (outline.sides.empty()) return outline;
  check_count(values, "geometry.names", outline.sides.size());
  const Value* names = values.find("geometry.names");
  for (std::size_t i = 0; i < outline.sides.size(); ++i) {
    outline.sides[i].name = names == nullptr ? "walls" : names->entries[i].spelling;
    check_name(values, "geometry.names", outline.sides[i].name);
  }
  // 4 area / perimeter is the side of a square, and twice the width of a long channel.
  outline.size = values.number("geometry.size").value_or(std::abs(outline.area()) / outline.perimeter() / 2);
  return outline;
}

Contour read_shape(CaseValues& values, const std::string& table) {
  const auto needs = [&](const char* key, const char* by) {
    if (!values.given(child_key(table, key)))
      values.refuse(child_key(table, key),
                    std::string("this key is missing: a hole with `") + by + "` needs it");
  };
  if (values.given(table + ".outline")) return read_polygon(values, table);
  const Point centre = read_point(values, table + ".centre");
  if (values.given(table + ".naca")) {
    needs("centre", "naca");
    needs("chord", "naca");
    const std::string digits = trimmed(replaced(lower_case(values.text(table + ".naca")), "naca", ""));
    if (digits.size() == 4 && std::ranges::all_of(digits, is_digit) && !digits.ends_with("00"))
      return naca_contour(digits, centre, values.number(table + ".chord").value_or(1),
                          values.number(table + ".angle").value_or(0) * std::numbers::pi / 180);
    values.refuse(table + ".naca", "needs four digits, such as \"2412\", of which the last two are not 00");
  } else if (values.given(table + ".radius")) {
    needs("centre", "radius");
    return circle_contour(centre, values.number(table + ".radius").value_or(1));
  } else {
    values.refuse(table, "a hole needs a radius, an outline or a naca section");
  }
  return {};
}

Contour read_hole(CaseValues& values, const std::string& table, double largest_size) {
  Contour hole = read_shape(values, table);
  hole.key = table;
  for (const auto& [key, owner] : {std::pair{"chord", "naca"}, {"angle", "naca"}, {"bulge", "outline"}}) {
    if (values.given(child_key(table, key)) && !values.given(child_key(table, owner)))
      values.refuse(child_key(table, key), std::string("applies only to a hole with `") + owner + "`");
  }
  const std::string name = values.text(table + ".name");
  check_name(values, table + ".name", name);
  for (Side& side : hole.sides) side.name = name;
  hole.size = values.number(table + ".size").value_or(std::min(largest_size, hole.perimeter() / 16));
  return hole;
}

bool check_cell_count(CaseValues& values, const Sketch& sketch) {
  for (const Contour* contour : sketch.contours()) {
    const bool is_outline = contour == &sketch.outline;
    const double cells = is_outline ? std::abs(contour->area()) / std::pow(contour->size, 2) : 0;
    if (cells <= limits::sketch_cells && contour->perimeter() / contour->size <= limits::sketch_edges)
      continue;
    values.refuse(is_outline ? "geometry.size" : contour->key + ".size",
                  "cells of " + number(contour->size, 3) + " m would be too many: a geometry may have " +
                      number(limits::sketch_cells) + ", and " + number(limits::sketch_edges) +
                      " along one contour. Give a larger size, and refine with [adapt]");
    return false;
  }
  return true;
}

bool check_radii(CaseValues& values, const Sketch& sketch) {
  const Point lowest =
      std::ranges::min(sketch.outline.polygon(), {}, [](const Point& point) { return point[1]; });
  if (values.number("mesh.axisymmetric") != 1 || lowest[1] >= 0) return true;
  values.refuse("geometry.outline", "lies below the axis y = 0 at " + point_text(lowest, 2));
  return false;
}

/// The boundaries that grow a boundary layer.
std::set<std::string> walls_of(const CaseValues& values, const Sketch& sketch) {
  std::set<std::string> walls;
  const auto is_zero = [&](const char* key) { return read_formula(values, key).value_or(0).is_zero(); };
  if (is_zero("fluid.viscosity") && is_zero("fluid.conductivity")) return walls;
  const bool has_axis = values.number("mesh.axisymmetric") == 1;
  for (const Contour* contour : sketch.contours()) {
    for (const Side& side : contour->sides) {
      if (!has_axis || side.at(0.5)[1] != 0) walls.insert(side.name);
    }
  }
  for (const TableInstance& table : values.instances("boundary")) {
    if (values.text(table.key + ".type") != "wall")
      walls.erase(match(table.name, sketch.names()).value_or(""));
  }
  return walls;
}

}  // namespace

std::optional<Sketch> read_sketch(CaseValues& values) {
  if (!values.has_table("geometry")) return {};
  Sketch sketch{read_outline(values), {}, static_cast<int>(values.number("geometry.layers").value_or(0))};
  for (const TableInstance& table : values.instances("geometry.hole"))
    sketch.holes.push_back(read_hole(values, table.key, sketch.outline.size));
  return has_faulty_key(values) ? std::nullopt : std::optional(sketch);
}

void adopt_mesh(std::shared_ptr<const SketchMesh> made, MeshSettings& mesh) {
  mesh.file = {made, &made->mesh};
  mesh.drawn = std::move(made);
}

void read_geometry(CaseValues& values, const std::filesystem::path& folder, MeshSettings& mesh) {
  const std::optional<Sketch> sketch = read_sketch(values);
  if (!sketch) return;
  if (const std::optional<SketchFault> fault = find_fault(*sketch))
    return values.refuse(fault->key, fault->message);
  if (!check_cell_count(values, *sketch) || !check_radii(values, *sketch)) return;
  try {
    const std::shared_ptr<const SketchMesh> kept = kept_mesh(*sketch, folder);
    adopt_mesh(kept ? kept : make_mesh(*sketch, walls_of(values, *sketch)), mesh);
    mesh.dimension = 2;
  } catch (const InputError& failure) {
    values.refuse("geometry", failure.problems().front().text());
  }
}

}  // namespace brezza
