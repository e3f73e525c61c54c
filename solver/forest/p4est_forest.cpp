#include "solver/forest/p4est_forest.hpp"

#include <p4est_extended.h>
#include <p4est_ghost.h>
#include <p4est_iterate.h>
#include <p8est_extended.h>
#include <p8est_ghost.h>
#include <p8est_iterate.h>

#include <algorithm>
#include <mutex>
#include <numeric>

#include "solver/base/communicator.hpp"
#include "solver/base/mpi_start.hpp"
#include "solver/base/ranks.hpp"

namespace brezza {
namespace {

// p4est keeps global counters, so forests take turns.
std::unique_lock<std::mutex> lock_library() {
  static std::mutex mutex;
  static bool started = false;
  std::unique_lock lock(mutex);
  if (started) return lock;
  started = true;
  start_mpi();
  sc_set_log_defaults(nullptr, nullptr, SC_LP_SILENT);
  return lock;
}

struct Quadtrees {
  static constexpr int dimension = 2;
  static constexpr int max_level = P4EST_MAXLEVEL;
  static constexpr auto by_faces = P4EST_CONNECT_FACE;
  using Connectivity = p4est_connectivity_t;
  using Handle = p4est_t;
  using Ghosts = p4est_ghost_t;
  using Tree = p4est_tree_t;
  using Quadrant = p4est_quadrant_t;
  using FaceInfo = p4est_iter_face_info_t;
  using FaceSide = p4est_iter_face_side_t;
  static constexpr auto complete = p4est_connectivity_complete;
  static constexpr auto destroy_connectivity = p4est_connectivity_destroy;
  static constexpr auto facing_corner = p4est_connectivity_face_neighbor_face_corner;
  static constexpr auto create = p4est_new_ext;
  static constexpr auto destroy = p4est_destroy;
  static constexpr auto refine = p4est_refine;
  static constexpr auto coarsen = p4est_coarsen;
  static constexpr auto balance = p4est_balance;
  static constexpr auto partition = p4est_partition;
  static constexpr auto find_ghosts = p4est_ghost_new;
  static constexpr auto destroy_ghosts = p4est_ghost_destroy;

  static Connectivity* brick(const std::array<int, 3>& trees, const std::array<bool, 3>& periodic) {
    return p4est_connectivity_new_brick(trees[0], trees[1], periodic[0], periodic[1]);
  }
  static Connectivity* unconnected(int vertices, int trees) {
    return p4est_connectivity_new(vertices, trees, 0, 0);
  }
  static void for_each_face(Handle* forest, Ghosts* ghosts, void* data, p4est_iter_face_t visit) {
    p4est_iterate(forest, ghosts, data, nullptr, visit, nullptr);
  }
  static std::array<int, 3> corner(const Quadrant& quadrant) { return {quadrant.x, quadrant.y, 0}; }
};

struct Octrees {
  static constexpr int dimension = 3;
  static constexpr int max_level = P8EST_MAXLEVEL;
  static constexpr auto by_faces = P8EST_CONNECT_FACE;
  using Connectivity = p8est_connectivity_t;
  using Handle = p8est_t;
  using Ghosts = p8est_ghost_t;
  using Tree = p8est_tree_t;
  using Quadrant = p8est_quadrant_t;
  using FaceInfo = p8est_iter_face_info_t;
  using FaceSide = p8est_iter_face_side_t;
  static constexpr auto complete = p8est_connectivity_complete;
  static constexpr auto destroy_connectivity = p8est_connectivity_destroy;
  static constexpr auto facing_corner = p8est_connectivity_face_neighbor_face_corner;
  static constexpr auto create = p8est_new_ext;
  static constexpr auto destroy = p8est_destroy;
  static constexpr auto refine = p8est_refine;
  static constexpr auto coarsen = p8est_coarsen;
  static constexpr auto balance = p8est_balance;
  static constexpr auto partition = p8est_partition;
  static constexpr auto find_ghosts = p8est_ghost_new;
  static constexpr auto destroy_ghosts = p8est_ghost_destroy;

  static Connectivity* brick(const std::array<int, 3>& trees, const std::array<bool, 3>& periodic) {
    return p8est_connectivity_new_brick(trees[0], trees[1], trees[2], periodic[0], periodic[1], periodic[2]);
  }
  static Connectivity* unconnected(int vertices, int trees) {
    return p8est_connectivity_new(vertices, trees, 0, 0, 0, 0);
  }
  static void for_each_face(Handle* forest, Ghosts* ghosts, void* data, p8est_iter_face_t visit) {
    p8est_iterate(forest, ghosts, data, nullptr, visit, nullptr, nullptr);
  }
  static std::array<int, 3> corner(const Quadrant& quadrant) { return {quadrant.x, quadrant.y, quadrant.z}; }
};

// The cells of a mesh file along a Morton curve, so that a batch holds cells that are close together.
std::vector<int> along_curve(const CoarseMesh& mesh) {
  Point lower = mesh.vertices[0];
  double extent = 0;
  for (const Point& vertex : mesh.vertices) {
    for (int k = 0; k < 3; ++k) lower[k] = std::min(lower[k], vertex[k]);
  }
  for (const Point& vertex : mesh.vertices) {
    for (int k = 0; k < 3; ++k) extent = std::max(extent, vertex[k] - lower[k]);
  }
  constexpr int bits = 20;
  const int corners = 1 << mesh.dimension;
  std::vector<std::uint64_t> keys(mesh.cell_count());
  for (int cell = 0; cell < mesh.cell_count(); ++cell) {
    for (int k = 0; k < mesh.dimension; ++k) {
      double centre = 0;
      for (int corner = 0; corner < corners; ++corner) {
        centre += (mesh.vertices[mesh.corners[cell * corners + corner]][k] - lower[k]) / corners;
      }
      const auto place = static_cast<std::uint64_t>(centre / extent * ((1 << bits) - 1));
      for (int bit = 0; bit < bits; ++bit) keys[cell] |= ((place >> bit) & 1U) << (3 * bit + k);
    }
  }
  std::vector<int> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int cell) { return keys[cell]; });
  return order;
}

template <class Library>
class P4estForest final : public Forest {
  static constexpr int dimension = Library::dimension;
  static constexpr int corners = 1 << dimension;
  using Handle = typename Library::Handle;
  using Quadrant = typename Library::Quadrant;
  using FaceSide = typename Library::FaceSide;

 public:
  explicit P4estForest(MeshSettings settings) : settings_(std::move(settings)) {
    const auto lock = lock_library();
    if (settings_.file) {
      connect_file(*settings_.file);
    } else {
      connect_box();
    }
    forest_ = Library::create(ranks::communicator(), connectivity_, 0, root_level_, 1, 0, nullptr, nullptr);
    if (ranks::are_several()) Library::partition(forest_, 1, nullptr);
  }

  ~P4estForest() override {
    const auto lock = lock_library();
    Library::destroy(forest_);
    Library::destroy_connectivity(connectivity_);
  }

  P4estForest(const P4estForest&) = delete;
  P4estForest& operator=(const P4estForest&) = delete;

  std::vector<Leaf> leaves() const override {
    std::vector<Leaf> leaves;
    leaves.reserve(forest_->local_num_quadrants);
    for_each_quadrant([&](int tree, const Quadrant& quadrant) { leaves.push_back(leaf(tree, quadrant)); });
    return leaves;
  }

  Topology topology() const override {
    Topology topology{dimension, leaves(), {}, {}};
    topology.neighbours.resize(topology.cells.size() * topology.face_count());
    std::pair context{this, &topology};
    const auto lock = lock_library();
    const std::unique_ptr<typename Library::Ghosts, std::decay_t<decltype(Library::destroy_ghosts)>> ghosts(
        ranks::are_several() ? Library::find_ghosts(forest_, Library::by_faces) : nullptr,
        Library::destroy_ghosts);
    if (ghosts) list_ghosts(*ghosts, topology);
    Library::for_each_face(forest_, ghosts.get(), &context, [](typename Library::FaceInfo* info, void* data) {
      const auto& [self, result] = *static_cast<std::pair<const P4estForest*, Topology*>*>(data);
      const auto* sides = reinterpret_cast<const FaceSide*>(info->sides.array);
      if (info->sides.elem_count == 1) {
        const int cell = self->cell_of(sides[0], 0);
        result->neighbour(
            cell, sides[0].face) = {boundary_at(self->settings_, result->cells[cell].base, sides[0].face)};
        return;
      }
      self->link(sides[0], sides[1], info->orientation, *result);
      self->link(sides[1], sides[0], info->orientation, *result);
    });
    return topology;
  }

  bool adapt(std::span<const Mark> marks) override {
    const std::vector<Leaf> earlier = leaves();
    const auto lock = lock_library();
    std::size_t next = 0;
    for_each_quadrant([&](int, Quadrant& quadrant) {
      const Mark mark = marks[next++];
      const int level = quadrant.level - root_level_;
      const bool blocked =
          (mark == Mark::coarsen && level == 0) || (mark == Mark::refine && level >= deepest_level);
      quadrant.p.user_int = blocked ? 0 : static_cast<int>(mark);
    });
    const auto unmark = [](Handle*, p4est_topidx_t, Quadrant* quadrant) { quadrant->p.user_int = 0; };
    const auto wants_refining = [](Handle*, p4est_topidx_t, Quadrant* quadrant) -> int {
      return quadrant->p.user_int > 0;
    };
    const auto wants_joining = [](Handle*, p4est_topidx_t, Quadrant** family) -> int {
      return std::all_of(family, family + corners,
                         [](const Quadrant* child) { return child->p.user_int < 0; });
    };
    Library::refine(forest_, 0, wants_refining, unmark);
    Library::coarsen(forest_, 0, wants_joining, unmark);
    // Trees that know only their faces pass a refinement round a corner in more than one go.
    for (p4est_gloidx_t before = -1; before != forest_->global_num_quadrants;) {
      before = forest_->global_num_quadrants;
      Library::balance(forest_, Library::by_faces, unmark);
      if (!settings_.file) break;
    }
    if (ranks::all(std::ranges::equal(earlier, leaves(), {}, &Leaf::level, &Leaf::level))) return false;
    if (ranks::are_several()) Library::partition(forest_, 1, nullptr);
    return true;
  }

 private:
  // Where the cell counts allow, one tree holds up to 8 cells a side: trees cost more than leaves.
  void connect_box() {
    std::array<int, 3> trees = settings_.cells;
    while (root_level_ < 3 &&
           std::all_of(trees.begin(), trees.begin() + dimension, [](int n) { return n % 2 == 0; })) {
      for (int k = 0; k < dimension; ++k) trees[k] /= 2;
      ++root_level_;
    }
    connectivity_ = Library::brick(trees, settings_.periodic);
    for (int tree = 0; tree < connectivity_->num_trees; ++tree) {
      const double* vertex = connectivity_->vertices + 3 * connectivity_->tree_to_vertex[corners * tree];
      std::array<int, 3> place{};
      for (int k = 0; k < dimension; ++k) place[k] = static_cast<int>(vertex[k]) << root_level_;
      first_base_.push_back(box_index(place));
    }
  }

  void connect_file(const CoarseMesh& mesh) {
    first_base_ = along_curve(mesh);
    connectivity_ = Library::unconnected(static_cast<int>(mesh.vertices.size()), mesh.cell_count());
    for (std::size_t vertex = 0; vertex < mesh.vertices.size(); ++vertex) {
      std::ranges::copy(mesh.vertices[vertex], connectivity_->vertices + 3 * vertex);
    }
    std::vector<int> trees(first_base_.size());
    for (int tree = 0; tree < mesh.cell_count(); ++tree) trees[first_base_[tree]] = tree;
    constexpr int sides = 2 * dimension;
    for (int tree = 0; tree < mesh.cell_count(); ++tree) {
      std::copy_n(&mesh.corners[corners * first_base_[tree]], corners,
                  connectivity_->tree_to_vertex + corners * tree);
      for (int face = 0; face < sides; ++face) {
        const int own = sides * first_base_[tree] + face;
        const auto [other, twist] =
            mesh.links.empty() || mesh.links[own].face < 0 ? CoarseMesh::Link{own} : mesh.links[own];
        connectivity_->tree_to_tree[sides * tree + face] = trees[other / sides];
        connectivity_->tree_to_face[sides * tree + face] =
            static_cast<std::int8_t>(other % sides + sides * twist);
      }
    }
    if (mesh.links.empty()) Library::complete(connectivity_);
  }

  int box_index(const std::array<int, 3>& place) const {
    return place[0] + settings_.cells[0] * (place[1] + settings_.cells[1] * place[2]);
  }

  typename Library::Tree& tree_at(int tree) const {
    return reinterpret_cast<typename Library::Tree*>(forest_->trees->array)[tree];
  }

  template <class Visit>
  void for_each_quadrant(const Visit& visit) const {
    for (int tree = 0; tree < connectivity_->num_trees; ++tree) {
      const sc_array_t& quadrants = tree_at(tree).quadrants;
      for (std::size_t i = 0; i < quadrants.elem_count; ++i)
        visit(tree, reinterpret_cast<Quadrant*>(quadrants.array)[i]);
    }
  }

  Leaf leaf(int tree, const Quadrant& quadrant) const {
    Leaf leaf{0, quadrant.level - root_level_, Library::corner(quadrant)};
    std::array<int, 3> place{};
    for (int k = 0; k < dimension; ++k) {
      const int in_tree = leaf.index[k] >> (Library::max_level - quadrant.level);
      place[k] = in_tree >> leaf.level;
      leaf.index[k] = in_tree - (place[k] << leaf.level);
    }
    leaf.base = first_base_[tree] + box_index(place);
    return leaf;
  }

  void list_ghosts(const typename Library::Ghosts& ghosts, Topology& topology) const {
    for (int rank = 0; rank < ranks::count(); ++rank) {
      for (int ghost = ghosts.proc_offsets[rank]; ghost < ghosts.proc_offsets[rank + 1]; ++ghost) {
        const Quadrant& quadrant = reinterpret_cast<const Quadrant*>(ghosts.ghosts.array)[ghost];
        topology.ghosts.push_back(leaf(quadrant.p.piggy3.which_tree, quadrant));
        topology.ghost_ranks.push_back(rank);
      }
    }
  }

  static bool is_ghost(const FaceSide& side, int part) {
    return (side.is_hanging != 0 ? side.is.hanging.is_ghost[part] : side.is.full.is_ghost) != 0;
  }

  int cell_of(const FaceSide& side, int part) const {
    return (is_ghost(side, part) ? forest_->local_num_quadrants : tree_at(side.treeid).quadrants_offset) +
           (side.is_hanging != 0 ? side.is.hanging.quadid[part] : side.is.full.quadid);
  }

  // Tells the cells of side `own` about side `other`.
  void link(const FaceSide& own, const FaceSide& other, int twist, Topology& topology) const {
    if (own.is_hanging == 0 && is_ghost(own, 0)) return;
    int orientation = 0;
    if (twist != 0 || other.face != (own.face ^ 1)) {
      const int first = Library::facing_corner(0, own.face, other.face, twist);
      const int second = Library::facing_corner(1, own.face, other.face, twist);
      orientation = first | ((first ^ second) == 2 ? 4 : 0);
    }
    Neighbour neighbour{cell_of(other, 0), Neighbour::same, static_cast<std::uint8_t>(other.face),
                        static_cast<std::uint8_t>(orientation)};
    if (other.is_hanging != 0) {
      neighbour.kind = Neighbour::finer;
      neighbour.index = static_cast<int>(topology.fine_cells.size());
      for (int part = 0; part < corners / 2; ++part) {
        topology.fine_cells.push_back(cell_of(other, across_face(part, 2, orientation)));
      }
    }
    if (own.is_hanging != 0) neighbour.kind = Neighbour::coarser;
    for (int part = 0; part < (own.is_hanging != 0 ? corners / 2 : 1); ++part) {
      neighbour.part = static_cast<std::uint8_t>(part);
      if (!is_ghost(own, part)) topology.neighbour(cell_of(own, part), own.face) = neighbour;
    }
  }

  MeshSettings settings_;
  int root_level_ = 0;
  std::vector<int> first_base_;  ///< of each tree
  typename Library::Connectivity* connectivity_ = nullptr;
  Handle* forest_ = nullptr;
};

}  // namespace

std::unique_ptr<Forest> make_p4est_forest(const MeshSettings& settings) {
  if (settings.dimension == 2) return std::make_unique<P4estForest<Quadtrees>>(settings);
  return std::make_unique<P4estForest<Octrees>>(settings);
}

}  // namespace brezza
