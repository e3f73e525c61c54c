#include "gui/editor/sketch_editing.hpp"

#include <algorithm>
#include <cmath>

#include "solver/case/geometry_reading.hpp"
#include "solver/case/wording.hpp"

namespace brezza::sketching {
namespace {

using Texts = std::vector<std::string>;

std::string text_of(double value) {
  return wording::number(value, 10);
}

std::string numbers_array(Texts texts) {
  std::ranges::transform(texts, texts.begin(), toml_number_or_formula);
  return toml_array(texts);
}

std::string point_array(const Point& point) {
  return toml_array({text_of(point[0]), text_of(point[1])});
}

void set_entries(CaseDocument& document, const std::string& key, Texts texts) {
  const bool is_names = key.ends_with(".names");
  if (is_names) std::ranges::transform(texts, texts.begin(), toml_string);
  const bool is_straight = std::ranges::count(texts, "0") == std::ssize(texts);
  is_straight ? document.remove(key) : document.set(key, is_names ? toml_array(texts) : numbers_array(texts));
}

Texts entries(const CaseDocument& document, const std::string& key, int sides) {
  Texts texts(sides);
  for (int side = 0; side < sides; ++side) texts[side] = side_entry(document, key, side);
  return texts;
}

/// Without a first corner that is given again at the end.
Texts open_outline(const CaseDocument& document, const std::string& table) {
  Texts corners = document.get_plain(table + ".outline");
  if (corners.size() > 3 && corners.front() == corners.back()) corners.pop_back();
  return corners;
}

/// Removes the settings of boundaries that are gone, or passes them to `heir` if that has none.
void follow_names(CaseDocument& document, const std::string& heir = {}) {
  const std::optional<Sketch> sketch = sketch_of(document);
  for (const std::string& name : sketch ? document.names("boundary") : Texts()) {
    if (wording::match(name, sketch->names())) continue;
    const std::string from = child_key("boundary", name);
    const std::string to = child_key("boundary", heir);
    for (const std::string& key : heir.empty() || document.has(to) ? Texts() : document.names(from)) {
      if (const auto value = document.get(child_key(from, key))) document.set(child_key(to, key), *value);
    }
    document.remove(from);
  }
}

}  // namespace

std::optional<Sketch> sketch_of(const CaseDocument& document) {
  if (!document.has("geometry")) return std::nullopt;
  CaseValues values(document.text(), [](const std::string& key) { return Origin{"", 0, key}; });
  return read_sketch(values);
}

void start_geometry(CaseDocument& document, const std::array<Point, 2>& bounds) {
  const auto corner_of = [&](const char* key, const Point& point) {
    const Texts given = document.get_plain(key);
    return given.size() == 2 && !document.has("mesh.map") ? given
                                                          : Texts{text_of(point[0]), text_of(point[1])};
  };
  const Texts lower = corner_of("mesh.lower", bounds[0]);
  const Texts upper = corner_of("mesh.upper", bounds[1]);
  for (const char* key : {"lower", "upper", "cells", "periodic", "map", "file", "flatten"})
    document.remove(child_key("mesh", key));
  document.set("geometry.outline", toml_array({numbers_array(lower), numbers_array({upper[0], lower[1]}),
                                               numbers_array(upper), numbers_array({lower[0], upper[1]})}));
  set_entries(document, "geometry.names", {"ymin", "xmax", "ymax", "xmin"});
  follow_names(document);
}

void end_geometry(CaseDocument& document, const std::array<Point, 2>& bounds) {
  document.remove("geometry");
  document.set("mesh.lower", point_array(bounds[0]));
  document.set("mesh.upper", point_array(bounds[1]));
  document.set("mesh.cells", "[16, 16]");
  for (const std::string& name : document.names("boundary")) {
    if (!wording::match(name, {"xmin", "xmax", "ymin", "ymax"})) document.remove(child_key("boundary", name));
  }
}

Texts corner(const CaseDocument& document, const std::string& table, int index) {
  const Texts corners = open_outline(document, table);
  Texts texts = index < std::ssize(corners) ? CaseDocument("v = " + corners[index]).get_plain("v") : Texts();
  texts.resize(2);
  return texts;
}

void set_corner(CaseDocument& document, const std::string& table, int index, const Texts& texts) {
  Texts corners = open_outline(document, table);
  if (index >= std::ssize(corners)) return;
  corners[index] = numbers_array(texts);
  document.set(table + ".outline", toml_array(corners));
}

std::string dragged(CaseDocument& document, const std::string& text, double from, double to) {
  if (text_of(from) == text_of(to)) return text;
  const bool is_negated = text.starts_with('-');
  const std::string key = child_key("define", text.substr(is_negated ? 1 : 0));
  const Texts defined = document.get_plain(key);
  const std::optional<Quantity> quantity = split_quantity(defined.empty() ? text : defined[0]);
  const double value = is_negated && !defined.empty() ? -to : to;
  const std::optional<double> in_unit = quantity ? converted({value, "m"}, quantity->unit) : std::nullopt;
  std::string written = in_unit ? text_of(*in_unit) + " " + quantity->unit : text_of(value);
  if (defined.empty()) return written;
  document.set(key, toml_number_or_formula(written));
  return text;
}

std::string side_entry(const CaseDocument& document, const std::string& key, int side) {
  const Texts given = document.get_plain(key);
  return side < std::ssize(given) ? given[side] : key.ends_with(".names") ? "walls" : "0";
}

void set_bulge(CaseDocument& document, const std::string& table, int side, int sides,
               const std::string& text) {
  Texts bulges = entries(document, table + ".bulge", sides);
  bulges.at(side) = text.empty() ? "0" : text;
  set_entries(document, table + ".bulge", bulges);
}

void name_side(CaseDocument& document, int side, int sides, const std::string& name) {
  Texts names = entries(document, "geometry.names", sides);
  names.at(side) = name;
  set_entries(document, "geometry.names", names);
  follow_names(document, name);
}

void name_hole(CaseDocument& document, const std::string& table, const std::string& name) {
  document.set(table + ".name", toml_string(name));
  follow_names(document, name);
}

void split_side(CaseDocument& document, const std::string& table, int index, const Side& side, double share) {
  Texts corners = open_outline(document, table);
  const int sides = static_cast<int>(corners.size());
  Texts bulges = entries(document, table + ".bulge", sides);
  const double sign = bulges.at(index).starts_with('-') ? -1 : 1;
  const auto bulge_of = [&](double part) {
    return side.turn == 0 ? "0" : text_of(std::copysign(std::tan(part * side.turn / 4), sign));
  };
  bulges[index] = bulge_of(1 - share);
  bulges.insert(bulges.begin() + index, bulge_of(share));
  set_entries(document, table + ".bulge", bulges);
  if (document.has(table + ".names")) {
    Texts names = entries(document, table + ".names", sides);
    names.insert(names.begin() + index, side.name);
    set_entries(document, table + ".names", names);
  }
  corners.insert(corners.begin() + index + 1, point_array(side.at(share)));
  document.set(table + ".outline", toml_array(corners));
}

void remove_corner(CaseDocument& document, const std::string& table, int index) {
  Texts corners = open_outline(document, table);
  if (corners.size() <= 3) return;
  for (const std::string& key : {table + ".names", table + ".bulge"}) {
    if (!document.has(key)) continue;
    Texts texts = entries(document, key, static_cast<int>(corners.size()));
    texts.erase(texts.begin() + index);
    set_entries(document, key, texts);
  }
  corners.erase(corners.begin() + index);
  document.set(table + ".outline", toml_array(corners));
  follow_names(document);
}

void add_hole(CaseDocument& document, Shape shape, const Point& centre, double size) {
  const std::string stem = shape == Shape::circle ? "cylinder" : shape == Shape::polygon ? "block" : "wing";
  const Texts taken = sketch_of(document).value_or(Sketch()).names();
  std::string name = stem;
  for (int count = 2; std::ranges::count(taken, name) > 0; ++count) name = stem + std::to_string(count);
  const std::string table = document.add_entry("geometry.hole");
  document.set(table + ".name", toml_string(name));
  if (shape == Shape::polygon) {
    Texts corners;
    for (const auto& [x, y] : {std::pair{-1, -1}, {1, -1}, {1, 1}, {-1, 1}})
      corners.push_back(point_array({centre[0] + x * size / 2, centre[1] + y * size / 2, 0}));
    return document.set(table + ".outline", toml_array(corners));
  }
  document.set(table + ".centre", point_array(centre));
  if (shape == Shape::circle) return document.set(table + ".radius", text_of(size / 2));
  document.set(table + ".naca", toml_string("0012"));
  document.set(table + ".chord", text_of(2 * size));
  document.set(table + ".angle", "5");
}

void remove_hole(CaseDocument& document, const std::string& table) {
  document.remove(table);
  follow_names(document);
}

}  // namespace brezza::sketching
