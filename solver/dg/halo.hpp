#pragma once

#include <algorithm>

#include "solver/base/route.hpp"
#include "solver/mesh/topology.hpp"

namespace brezza {

/// What this rank and its neighbours tell each other about the cells along their border.
class Halo {
 public:
  struct Side {
    int cell = 0;
    int face = 0;
  };

  /// Faces or whole cells: own ones that are sent, and ghosts that are received.
  struct Border {
    std::vector<Side> sent;
    std::vector<Side> received;
    Route route;
  };

  explicit Halo(const Topology& topology);

  const Border& faces() const { return faces_; }

  /// Given `width` values for each own cell, appends those of the ghosts.
  template <class Value>
  void share(std::vector<Value>& values, std::size_t width = 1) const {
    if (cells_.sent.empty()) return;
    std::vector<Value> sent;
    for (const Side& side : cells_.sent)
      std::copy_n(&values[side.cell * width], width, std::back_inserter(sent));
    const std::vector<Value> received = cells_.route.send(sent.data(), width);
    values.resize(known_cells_ * width);
    for (std::size_t item = 0; item < cells_.received.size(); ++item)
      std::copy_n(&received[item * width], width, &values[cells_.received[item].cell * width]);
  }

 private:
  std::size_t known_cells_;
  Border faces_;
  Border cells_;
};

}  // namespace brezza
