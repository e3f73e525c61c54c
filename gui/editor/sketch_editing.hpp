#pragma once

#include <optional>

#include "solver/case/case_document.hpp"
#include "solver/geometry/sketch.hpp"

// Changes to a case's [geometry]. A `table` is "geometry", or a hole such as "geometry.hole[0]".
namespace brezza::sketching {

/// Empty if there is none, or if its keys have problems.
std::optional<Sketch> sketch_of(const CaseDocument& document);

/// Replaces the box by an outline of these bounds, whose sides keep their names. Or the reverse.
void start_geometry(CaseDocument& document, const std::array<Point, 2>& bounds);
void end_geometry(CaseDocument& document, const std::array<Point, 2>& bounds);

/// The two coordinates of a corner, as they are written.
std::vector<std::string> corner(const CaseDocument& document, const std::string& table, int index);
void set_corner(CaseDocument& document, const std::string& table, int index,
                const std::vector<std::string>& texts);
/// What to write in place of `text` for a dragged value. A definition's name stays, and its value changes.
std::string dragged(CaseDocument& document, const std::string& text, double from, double to);

/// The entry of `names` or `bulge` for one of so many sides.
std::string side_entry(const CaseDocument& document, const std::string& key, int side);
void set_bulge(CaseDocument& document, const std::string& table, int side, int sides,
               const std::string& text);
/// A name that is then unused takes its boundary's settings along.
void name_side(CaseDocument& document, int side, int sides, const std::string& name);
void name_hole(CaseDocument& document, const std::string& table, const std::string& name);

/// Puts a corner after this share of the side.
void split_side(CaseDocument& document, const std::string& table, int index, const Side& side, double share);
void remove_corner(CaseDocument& document, const std::string& table, int index);

enum class Shape { circle, polygon, section };
void add_hole(CaseDocument& document, Shape shape, const Point& centre, double size);
void remove_hole(CaseDocument& document, const std::string& table);

}  // namespace brezza::sketching
