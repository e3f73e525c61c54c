#include "solver/geometry/gmsh_script.hpp"

#include <map>
#include <sstream>

#include "solver/base/vectors.hpp"
#include "solver/geometry/edges.hpp"

namespace brezza {
namespace {

/// Gmsh ends by quartering each cell, which leaves only quadrilaterals.
constexpr double coarseness = 2;

std::string listed(const std::vector<int>& tags) {
  std::string text;
  for (const int tag : tags) text += (text.empty() ? "" : ", ") + std::to_string(tag);
  return "{" + text + "}";
}

/// An edge and the point at which it starts have one tag.
class Script {
 public:
  Script(const Sketch& sketch, MeshRecipe recipe)
      : sketch_(sketch), recipe_(recipe), loops_(cut_into_edges(sketch, coarseness)) {
    text_.imbue(std::locale::classic());
    text_.precision(17);
    std::vector<int> loop_tags;
    for (const EdgeLoop& loop : loops_) {
      loop_tags.push_back(next_tag_);
      add_loop(loop);
    }
    text_ << "Plane Surface(1) = " << listed(loop_tags) << ";\nPhysical Surface(\"fluid\") = {1};\n";
    const std::vector<std::string> names = sketch.names();
    for (std::size_t i = 0; i < names.size(); ++i)
      text_ << "Physical Curve(\"" << boundary_token(i) << "\") = " << listed(curves_[names[i]]) << ";\n";
    add_options();
  }

  std::string text() const { return text_.str(); }

 private:
  void add_point(int tag, const Point& point) {
    text_ << "Point(" << tag << ") = {" << point[0] << ", " << point[1] << ", 0};\n";
  }

  void add_loop(const EdgeLoop& loop) {
    const int first = next_tag_;
    const int count = static_cast<int>(loop.edges.size());
    next_tag_ += 2 * count;
    for (int i = 0; i < count; ++i) add_point(first + i, loop.edges[i].from);
    for (int i = 0; i < count; ++i) {
      const Side& edge = loop.edges[i];
      const int tag = first + i;
      const int end = first + (i + 1) % count;
      if (std::abs(edge.turn) < 1e-4) {
        text_ << "Line(" << tag << ") = " << listed({tag, end}) << ";\n";
      } else {
        // The centre of a flat arc lies far from the domain, and a parabola is as good.
        const double reach = norm(difference(edge.to, edge.from)) / 2 / std::cos(edge.turn / 2);
        add_point(tag + count, std::abs(edge.turn) < 0.05 ? add_scaled(edge.from, reach, edge.direction(0))
                                                          : edge.centre());
        text_ << (std::abs(edge.turn) < 0.05 ? "Bezier(" : "Circle(") << tag
              << ") = " << listed({tag, tag + count, end}) << ";\n";
      }
      curves_[edge.name].push_back(tag);
    }
    const std::string all = "{" + std::to_string(first) + ":" + std::to_string(first + count - 1) + "}";
    text_ << "Transfinite Curve" << all << " = 2;\nCurve Loop(" << first << ") = " << all << ";\n";
  }

  void add_options() {
    text_ << "Mesh.MeshSizeMax = " << coarseness * sketch_.outline.size << ";\n"
          << "Mesh.MeshSizeFromPoints = 0;\nMesh.MinimumCirclePoints = 2;\nMesh.MinimumCurvePoints = 2;\n"
          << "Mesh.Algorithm = 6;\nMesh.RecombineAll = " << (recipe_ == MeshRecipe::quadrilaterals ? 1 : 0)
          << ";\n"
          << "Mesh.SubdivisionAlgorithm = 1;\nMesh.Smoothing = 5;\nMesh.ElementOrder = 4;\n"
          << "Mesh.HighOrderOptimize = " << (recipe_ == MeshRecipe::untangled_triangles ? 2 : 0) << ";\n";
  }

  const Sketch& sketch_;
  MeshRecipe recipe_;
  const std::vector<EdgeLoop> loops_;
  std::ostringstream text_;
  std::map<std::string, std::vector<int>> curves_;
  int next_tag_ = 1;
};

}  // namespace

std::string boundary_token(std::size_t index) {
  return "boundary_" + std::to_string(index + 1);
}

std::string gmsh_script(const Sketch& sketch, MeshRecipe recipe) {
  return Script(sketch, recipe).text();
}

}  // namespace brezza
