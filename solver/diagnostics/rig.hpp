#pragma once

#include "solver/diagnostics/measures.hpp"
#include "solver/terms/discretisation.hpp"

namespace brezza {

/// Sees a case as an engineer would: a stream, a body in it, a duct, or a hot wall and a cold one.
class Rig {
 public:
  static constexpr const char* greatest_speed = "the greatest speed";

  struct Stream {
    double speed = 0;
    Point direction{1, 0, 0};
    double density = 0;
    double temperature = 0;
    int inlet = -1;  ///< the boundary, if there is just one and it is no far field
    std::string source{};
  };

  /// What a boundary covers.
  struct Extent {
    Point lower{HUGE_VAL, HUGE_VAL, HUGE_VAL};
    Point upper{-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
    double area = 0;
    double frontal_area = 0;
    Point centre{};
    bool is_body = false;
    bool is_halved = false;  ///< a body that a plane of symmetry cuts

    void operator+=(const Extent& other);
  };

  /// The stream is the fastest until that time. `loads` may be empty; they tell what enters from a reservoir.
  Rig(const Discretisation& domain, const Measures& measures, double until,
      const std::vector<BoundaryLoad>& loads);

  const Stream& stream() const { return stream_; }
  const Extent& extent(int boundary) const { return extents_[boundary]; }
  bool has_body() const { return body_ >= 0; }
  /// The speed is `otherwise` where there is no stream.
  ReferenceScales reference(double otherwise) const;

 private:
  void find_stream(const Boundaries& boundaries, const std::vector<BoundaryLoad>& loads);
  void find_heated_walls(const Boundaries& boundaries);
  void measure_extents();
  void find_body();
  std::pair<double, std::string> length() const;

  const Discretisation& domain_;
  const Grid& grid_;
  Stream stream_;
  std::vector<Extent> extents_;
  int body_ = -1;
  std::array<int, 2> heated_{-1, -1};  ///< the coldest wall and the hottest
};

}  // namespace brezza
