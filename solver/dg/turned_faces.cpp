#include "solver/dg/turned_faces.hpp"

#include <algorithm>

namespace brezza {

TurnedFaces::TurnedFaces(const Topology& topology, const CoarseMesh* mesh, std::size_t batches)
    : topology_(topology), mesh_(mesh) {
  if (mesh == nullptr || mesh->turns.empty()) return;
  for (std::size_t batch = 0; batch < batches; ++batch) {
    starts_.push_back(turns_.size());
    for (int face = 0; face < topology.face_count(); ++face) {
      Turn turn{{}, face};
      bool is_turned = false;
      for (int lane = 0; lane < lanes; ++lane) {
        const Rotation* rotation = at(std::min<int>(batch * lanes + lane, topology.cell_count() - 1), face);
        is_turned = is_turned || rotation != nullptr;
        for (int i = 0; i < 3; ++i) {
          for (int j = 0; j < 3; ++j)
            turn.matrix[i][j][lane] = rotation != nullptr ? (*rotation)[i][j] : i == j ? 1 : 0;
        }
      }
      if (is_turned) turns_.push_back(turn);
    }
  }
  starts_.push_back(turns_.size());
}

const Rotation* TurnedFaces::at(int cell, int face) const {
  const Leaf& leaf = topology_.cells[cell];
  if (mesh_ == nullptr || leaf.index[face / 2] != (face % 2) * ((1 << leaf.level) - 1)) return nullptr;
  const auto found = mesh_->turns.find(leaf.base * topology_.face_count() + face);
  return found == mesh_->turns.end() ? nullptr : &found->second;
}

void TurnedFaces::turn(std::size_t batch, int points, Real* values) const {
  const int dimension = topology_.dimension;
  const int stride = 2 * dimension * points;
  for (std::size_t index = starts_[batch]; index < starts_[batch + 1]; ++index) {
    const Turn& turn = turns_[index];
    for (int point = 0; point < points; ++point) {
      Real* vector = values + turn.face * points + point;
      std::array<Real, 3> turned{};
      for (int i = 0; i < dimension; ++i) {
        for (int j = 0; j < dimension; ++j) turned[i] += turn.matrix[i][j] * vector[j * stride];
      }
      for (int i = 0; i < dimension; ++i) vector[i * stride] = turned[i];
    }
  }
}

}  // namespace brezza
