#pragma once

#include <map>
#include <vector>

#include "solver/base/polynomials.hpp"
#include "solver/case/case.hpp"
#include "solver/mesh/topology.hpp"

namespace brezza {

/// The shape of one leaf at its Gauss nodes.
struct LeafShape {
  using Values = std::array<double, 125>;

  std::array<Values, 3> position;
  /// For curved meshes. metric[k][i] is component i of J grad(xi_k), the area vector of direction k.
  std::array<std::array<Values, 3>, 3> metric;
  Values jacobian;
  double diameter;
};

/// Where the leaves lie. Each base cell is a polynomial of at most the solution's degree, which its leaves
/// inherit, metric terms included: so faces match exactly, and uniform flow stays uniform on adapted meshes.
class Mapping {
 public:
  /// Throws InputError if `mesh.map` is not finite.
  explicit Mapping(const MeshSettings& settings);

  const MeshSettings& settings() const { return settings_; }
  bool is_curved() const { return !points_.empty(); }
  /// The edges of a leaf of a plain box.
  Point box_edges(const Leaf& leaf) const;
  /// The position of a base cell in a box, counted in cells.
  std::array<int, 3> box_place(int base) const;
  void evaluate(const Leaf& leaf, LeafShape& shape);

 private:
  struct Restriction {
    SmallMatrix values;
    SmallMatrix derivatives;
    SmallMatrix fine_derivatives;  ///< at the points of `volume_rule_`
    SmallMatrix fine_values;
    SmallMatrix ends;
  };

  void sample_map(const VectorFormula& map);
  void sample_file(const CoarseMesh& mesh);
  void load_base(int base);
  const Restriction& restriction(int level, int index);
  void evaluate_curved(const Leaf& leaf, LeafShape& shape);
  double exact_volume(const std::array<const Restriction*, 3>& parts) const;

  MeshSettings settings_;
  int dimension_;
  int nodes_;
  Quadrature gauss_;
  Quadrature volume_rule_;
  std::vector<double> lobatto_;
  SmallMatrix lobatto_derivatives_;
  std::vector<double> points_;  ///< [base cell][coordinate][Lobatto node]
  std::map<std::pair<int, int>, Restriction> restrictions_;
  int loaded_base_ = -1;
  Point base_origin_{};
  LeafShape base_{};  ///< of the loaded base cell, at Lobatto nodes, measured from `base_origin_`
};

}  // namespace brezza
