#include <algorithm>
#include <complex>

#include "gui/scene/shapes.hpp"
#include "solver/flow/sampling.hpp"

namespace brezza {
namespace {

/// A position or a velocity within the scene's plane, stretched as the view is.
using Planar = std::complex<double>;

/// Draws the flow on a grid of tiles that covers what is visible.
class FlowPainter {
 public:
  FlowPainter(Scene& scene, const Projection& projection, double tile_pixels)
      : scene_(scene),
        first_((scene.plane_axis() + 1) % 3),
        second_((scene.plane_axis() + 2) % 3),
        stretch_(projection.stretch),
        tile_(tile_pixels / projection.scale) {
    const BoundingBox box = visible_part(scene, projection);
    const Planar extent(std::max(box.extent()[first_], 0.0), stretch_ * std::max(box.extent()[second_], 0.0));
    tile_ = std::max(tile_, std::max(extent.real(), extent.imag()) / 200);
    columns_ = static_cast<int>(std::ceil(extent.real() / tile_));
    rows_ = static_cast<int>(std::ceil(extent.imag() / tile_));
    origin_ = Planar(box.centre()[first_], stretch_ * box.centre()[second_]) -
              0.5 * tile_ * Planar(columns_, rows_);
    for (int tile = 0; tile < columns_ * rows_; ++tile) {
      velocities_.push_back(velocity(centre(tile)));
      fastest_ = std::max(fastest_, std::abs(velocities_.back()));
    }
  }

  void draw_arrows() {
    for (int tile = 0; tile < columns_ * rows_; ++tile) {
      if (!(std::abs(velocities_[tile]) > 0.04 * fastest_)) continue;
      const Planar shaft = velocities_[tile] * (1.1 * tile_ / fastest_);
      draw(centre(tile) - 0.5 * shaft, centre(tile) + 0.5 * shaft);
      draw_head(centre(tile) + 0.5 * shaft, 0.35 * shaft);
    }
  }

  /// A line starts well clear of the others, and ends at a tile that another has crossed: that spaces them
  /// evenly.
  void draw_streamlines() {
    owners_.assign(velocities_.size(), -1);
    std::vector<int> seeds(velocities_.size());
    for (std::size_t tile = 0; tile < seeds.size(); ++tile) seeds[tile] = static_cast<int>(tile);
    std::ranges::sort(seeds,
                      [&](int a, int b) { return std::norm(velocities_[a]) > std::norm(velocities_[b]); });
    for (const int seed : seeds) {
      if (!is_clear(seed) || !(std::abs(velocities_[seed]) > slowest * fastest_)) continue;
      std::vector<Planar> line = trace(seed, -1);
      const bool closed = line.size() > 1 && line.back() == line.front();
      std::ranges::reverse(line);
      if (!closed) {
        const std::vector<Planar> ahead = trace(seed, 1);
        line.insert(line.end(), ahead.begin() + 1, ahead.end());
      }
      if (line.size() < 12) {
        std::ranges::replace(owners_, seed, -1);
        continue;
      }
      for (std::size_t i = 1; i < line.size(); ++i) draw(line[i - 1], line[i]);
      const std::size_t middle = line.size() / 2;
      draw_head(line[middle], 1.6 * (line[middle] - line[middle - 1]));
    }
  }

 private:
  /// No line is drawn where the speed is below this share of the greatest.
  static constexpr double slowest = 5e-3;

  bool is_clear(int tile) const {
    for (int row = std::max(tile / columns_ - 2, 0); row < std::min(tile / columns_ + 3, rows_); ++row) {
      for (int column = std::max(tile % columns_ - 2, 0); column < std::min(tile % columns_ + 3, columns_);
           ++column) {
        if (owners_[column + columns_ * row] >= 0) return false;
      }
    }
    return true;
  }

  Planar centre(int tile) const {
    const int row = tile / columns_;
    return origin_ + tile_ * Planar(tile % columns_ + 0.5, row + 0.5);
  }

  Point in_space(Planar place) const {
    Point point{};
    point[scene_.plane_axis()] = scene_.plane_position();
    point[first_] = place.real();
    point[second_] = place.imag() / stretch_;
    return point;
  }

  /// 0 outside the mesh.
  Planar velocity(Planar place) const {
    const std::optional<CellPoint> where = scene_.locator->locate(in_space(place));
    if (!where) return 0;
    const Snapshot& snapshot = *scene_.snapshot;
    return {interpolate(*snapshot.geometry, snapshot.velocity[first_], *where),
            stretch_ * interpolate(*snapshot.geometry, snapshot.velocity[second_], *where)};
  }

  /// The midpoint rule, in steps of half a tile.
  std::vector<Planar> trace(int seed, double sense) {
    const auto stride = [&](Planar place) {
      const Planar flow = velocity(place);
      return std::abs(flow) > slowest * fastest_ ? flow * (0.5 * sense * tile_ / std::abs(flow)) : Planar();
    };
    std::vector<Planar> line{centre(seed)};
    Planar last;
    while (line.size() < 800) {
      const Planar step = stride(line.back() + 0.5 * stride(line.back()));
      if (step == Planar() || (step * std::conj(last)).real() < 0) break;
      last = step;
      const Planar next = line.back() + step;
      const Planar index = (next - origin_) / tile_;
      if (index.real() < 0 || index.imag() < 0 || index.real() >= columns_ || index.imag() >= rows_) break;
      int& owner = owners_[static_cast<int>(index.real()) + columns_ * static_cast<int>(index.imag())];
      if (owner >= 0 && owner != seed) break;
      owner = seed;
      if (line.size() > 6 && std::abs(next - line.front()) < 0.5 * tile_) {
        line.push_back(line.front());
        break;
      }
      line.push_back(next);
    }
    return line;
  }

  void draw(Planar from, Planar to) { scene_.add_segment(scene_.flow, in_space(from), in_space(to)); }

  void draw_head(Planar tip, Planar direction) {
    draw(tip, tip - direction * Planar(1, 0.5));
    draw(tip, tip - direction * Planar(1, -0.5));
  }

  Scene& scene_;
  int first_;
  int second_;
  double stretch_;
  double tile_;
  Planar origin_;
  int columns_ = 0;
  int rows_ = 0;
  double fastest_ = 0;
  std::vector<Planar> velocities_;
  std::vector<int> owners_;
};

}  // namespace

void add_flow_lines(Scene& scene, const Projection& projection) {
  if (scene.options.streamlines) FlowPainter(scene, projection, 6).draw_streamlines();
  if (scene.options.arrows) FlowPainter(scene, projection, 20).draw_arrows();
}

}  // namespace brezza
