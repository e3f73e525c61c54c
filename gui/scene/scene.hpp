#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gui/scene/camera.hpp"
#include "gui/scene/colour_map.hpp"
#include "solver/diagnostics/derived_fields.hpp"
#include "solver/flow/point_locator.hpp"
#include "solver/flow/records.hpp"

namespace brezza {

struct ViewOptions {
  std::string field = "density";
  std::optional<ColourMap> colour_map;  ///< diverging for a signed field, if absent
  std::optional<Range> range;           ///< that of the data, if absent
  bool link_colours = true;
  bool mesh = false;
  bool boundaries = false;
  bool contours = false;
  bool streamlines = false;
  bool arrows = false;
  bool slice = true;
  int slice_axis = 1;
  double slice_position = 0.5;  ///< as a share of the domain
  bool isosurface = false;
  std::optional<double> iso_level;  ///< as a share of the colour range; where the field stands out, if absent
  int up_axis = 2;                  ///< in 3D
  bool stretch = false;             ///< a thin 2D domain then fills the view
};

/// Triangles or line segments. Points are relative to the domain's centre, in units of its diagonal, and
/// shades are places on the colour map: single precision could hold neither a distant mesh nor a low-Mach
/// pressure.
struct Shapes {
  std::vector<float> points;   ///< three numbers a point
  std::vector<float> shades;   ///< two: texture coordinates
  std::vector<float> normals;  ///< three, on lit surfaces
  std::vector<int> corners;

  int point_count() const { return static_cast<int>(points.size() / 3); }
};

/// One field of one snapshot, ready to draw. It is made off the window's thread.
struct Scene {
  std::shared_ptr<const Snapshot> snapshot;
  std::shared_ptr<const PointLocator> locator;
  std::vector<FieldInfo> fields;  ///< all that could be drawn
  FieldInfo field;
  std::vector<double> values;  ///< at the nodes
  BoundingBox domain;
  Range range{};
  ViewOptions options;
  ColourMap colour_map = ColourMap::viridis;
  double iso_value = 0;
  double cell_pixels = 0;  ///< the typical size of a cell on the screen

  Shapes surface;  ///< the plane, or the slice
  Shapes isosurface;
  Shapes mesh;
  Shapes contours;
  Shapes flow;  ///< streamlines and arrows
  Shapes outline;

  int dimension() const { return snapshot->geometry->dimension; }
  /// The plane of `surface`: the axis normal to it, and its place on that axis.
  int plane_axis() const { return dimension() == 3 ? options.slice_axis : 2; }
  double plane_position() const;
  Projection project(const Camera& camera, double width, double height) const {
    return camera.project(domain, dimension(), width, height, options.up_axis, options.stretch);
  }
  std::optional<double> value_at(const Point& point) const;
  int add_point(Shapes& shapes, const Point& position) const;
  void add_segment(Shapes& shapes, const Point& from, const Point& to) const;
};

struct SceneSource {
  std::shared_ptr<const Snapshot> snapshot;
  std::optional<BackgroundSettings> background{};
};

using Scenes = std::vector<std::shared_ptr<const Scene>>;

/// Scenes of snapshots of one dimension, for views of the given size in pixels. Detail follows the camera.
/// What `previous` knows of an unchanged mesh is used again.
Scenes build_scenes(const std::vector<SceneSource>& sources, const ViewOptions& options, const Camera& camera,
                    double width, double height, const Scenes& previous = {});

}  // namespace brezza
