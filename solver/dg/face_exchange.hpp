#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "solver/dg/element.hpp"
#include "solver/dg/halo.hpp"

namespace brezza {

/// The one way in which cells see each other. In one pass each batch writes values on its faces, which are
/// then shared; in the next it gathers those of its neighbours, turned to its own coordinates and, across a
/// hanging face, interpolated from the coarse side or projected from the fine side. Across a boundary it
/// gathers zero.
class FaceExchange {
 public:
  /// A face of a batch on which some lanes touch a boundary.
  struct BoundarySlot {
    int batch = 0;
    int face = 0;
    std::array<int, 16> boundary{};  ///< of each lane, or -1
  };

  /// Lanes past the last cell either repeat it or have no neighbours.
  FaceExchange(const Topology& topology, int lane_count, std::size_t batches, bool repeat_last_cell);

  const std::vector<BoundarySlot>& slots() const { return slots_; }
  std::size_t first_slot(std::size_t batch) const { return starts_[batch].slot; }
  std::size_t end_slot(std::size_t batch) const { return starts_[batch + 1].slot; }

  const Halo& halo() const { return halo_; }
  /// A store needs room for so many batches: the grid's, and then those of the ghosts.
  std::size_t stored_batches() const { return stored_batches_; }

  /// Call this between the two passes. It completes the store with what other ranks have published.
  template <class E, int Fields>
  void share(typename E::Value* published) const {
    if (!border_batches_.empty()) share(scalars(published), {Fields, E::face_points});
  }

  // The same in steps, for a store that holds only some batches at a time.
  struct Shape {
    std::size_t fields;
    std::size_t points;
  };
  /// The own batches that other ranks read.
  const std::vector<std::size_t>& border_batches() const { return border_batches_; }
  /// Copies between one batch's face values and those that are sent or received, in the halo's order.
  template <class Scalar>
  void pack(std::size_t batch, const Scalar* values, Shape shape, Scalar* sent) const;
  template <class Scalar>
  void unpack(std::size_t batch, const Scalar* received, Shape shape, Scalar* values) const;

  /// Where batches have published: each has `stride` packs, at its own number or at `places[batch]`.
  template <class P>
  struct Store {
    const P* packs;
    std::size_t stride;
    const std::uint32_t* places = nullptr;

    const P* of(std::size_t batch) const {
      return packs + (places != nullptr ? places[batch] : batch) * stride;
    }
  };

  /// Calls visit(other) for each batch that this one reads, perhaps more than once.
  template <class Visit>
  void for_each_source(std::size_t batch, const Visit& visit) const {
    for (std::size_t index = batch * faces_; index < (batch + 1) * faces_; ++index) {
      for (const Source& source : pairs_[index]) visit(source.batch);
    }
    for (std::uint32_t index = starts_[batch].source; index < starts_[batch + 1].source; ++index)
      visit(sources_[index].batch);
    for (std::uint32_t link = starts_[batch].link; link < starts_[batch + 1].link; ++link) {
      for (std::uint32_t index = links_[link].first_source; index < links_[link].end_source; ++index)
        visit(link_sources_[index].batch);
    }
  }

  /// Each batch has published `Fields` sets of face values. The first `Fluxes` are flows through a face of
  /// the reference cell, which scale with the face's size.
  template <class E, int Fields, int Fluxes>
  [[gnu::always_inline]] void gather(std::size_t batch, const Store<typename E::Value>& store,
                                     typename E::Faces* result) const {
    for (int face = 0; face < E::faces; ++face) {
      const auto& [first, second] = pairs_[batch * E::faces + face];
      const LaneMover first_mover(first.words);
      const LaneMover second_mover(second.words);
      const auto* first_faces = &block_at<typename E::Face>(store.of(first.batch), first.from_face);
      const auto* second_faces = &block_at<typename E::Face>(store.of(second.batch), second.from_face);
      for (int field = 0; field < Fields; ++field) {
#pragma GCC unroll 5
        for (int point = 0; point < E::face_points; ++point) {
          typename E::Value value{};
          first_mover.move(first_faces[field * E::faces][point], value);
          second_mover.move(second_faces[field * E::faces][point], value);
          result[field][face][point] = value;
        }
      }
    }
    for (const Source *next = sources_.data() + starts_[batch].source,
                      *end = sources_.data() + starts_[batch + 1].source;
         next < end; ++next) {
      const Source source = *next;
      const LaneMover mover(source.words);
      const auto* from = &block_at<typename E::Faces>(store.of(source.batch), 0);
      for (int field = 0; field < Fields; ++field) {
        fetch<E>(mover, source.orientation, from[field][source.from_face], result[field][source.to_face]);
      }
    }
    if (starts_[batch].link < starts_[batch + 1].link)
      gather_hanging<E>(batch, store, Fields, Fluxes, result);
  }

  /// The same for batches that have published one after another.
  template <class E, int Fields, int Fluxes>
  void gather(std::size_t batch, const typename E::Value* published, typename E::Faces* result) const {
    gather<E, Fields, Fluxes>(batch, {published, Fields * E::faces * E::face_points}, result);
  }

  /// Calls visit(face, is_fine, values) for each group of hanging faces of a batch. `is_fine` says that the
  /// batch's lanes are the fine side; `values` holds the other side's `field` as it stands, and zero in other
  /// lanes.
  template <class E, class Visit>
  void for_each_hanging(std::size_t batch, const Store<typename E::Value>& store, int field,
                        const Visit& visit) const {
    for (std::uint32_t index = starts_[batch].link; index < starts_[batch + 1].link; ++index) {
      const Link& link = links_[index];
      typename E::Face values;
      fetch_link<E>(link, store, field, values);
      visit(link.face, link.from_coarser, values);
    }
  }

 private:
  /// The lanes of one face whose neighbours lie in one batch, behind one face of it.
  struct Source {
    std::uint32_t batch;
    std::uint8_t from_face;
    std::uint8_t to_face;
    std::uint8_t orientation;
    WordChoice words;
  };

  /// The lanes of one face that meet the same part of a hanging face, from the same side.
  struct Link {
    std::uint32_t first_source;
    std::uint32_t end_source;
    std::uint8_t face;
    std::uint8_t part;
    bool from_coarser;
  };

  struct Starts {
    std::uint32_t source = 0;
    std::uint32_t link = 0;
    std::uint32_t slot = 0;
  };

  void add_face(const Topology& topology, std::size_t batch, int face, std::span<const int> cells);

  template <class Face>
  static void zero(Face& values) {
#pragma GCC unroll 25
    for (std::size_t point = 0; point < std::tuple_size_v<Face>; ++point)
      values[point] = typename Face::value_type{};
  }

  template <class E>
  [[gnu::always_inline]] static void fetch(const LaneMover& mover, int orientation,
                                           const typename E::Face& from, typename E::Face& into) {
    if (orientation == 0) [[likely]] {
#pragma GCC unroll 5
      for (int point = 0; point < E::face_points; ++point) mover.move(from[point], into[point]);
    } else {
      for (int point = 0; point < E::face_points; ++point) {
        mover.move(from[across_face(point, E::count, orientation)], into[point]);
      }
    }
  }

  template <class E>
  void fetch_link(const Link& link, const Store<typename E::Value>& store, int field,
                  typename E::Face& values) const {
    zero(values);
    for (std::uint32_t index = link.first_source; index < link.end_source; ++index) {
      const Source& source = link_sources_[index];
      const auto& from = block_at<typename E::Faces>(store.of(source.batch), field);
      fetch<E>(LaneMover(source.words), source.orientation, from[source.from_face], values);
    }
  }

  template <class E>
  [[gnu::noinline]] void gather_hanging(std::size_t batch, Store<typename E::Value> store, int fields,
                                        int fluxes, typename E::Faces* result) const {
    if constexpr (E::dimension > 1) {
      using Side = Element<typename E::Value, E::dimension - 1, E::count>;
      constexpr typename E::Scalar parts = 1 << Side::dimension;
      for (std::uint32_t index = starts_[batch].link; index < starts_[batch + 1].link; ++index) {
        const Link& link = links_[index];
        const auto& matrices = link.from_coarser ? E::basis().to_half : E::basis().from_half;
        for (int field = 0; field < fields; ++field) {
          typename E::Face values;
          fetch_link<E>(link, store, field, values);
          unrolled<Side::dimension>([&](auto k) {
            Side::template multiply<k, false>(matrices[(link.part >> k) & 1], values, values);
          });
          const typename E::Scalar scale = field >= fluxes ? 1 : link.from_coarser ? 1 / parts : parts;
          for (int point = 0; point < E::face_points; ++point)
            result[field][link.face][point] += scale * values[point];
        }
      }
    }
  }

  /// The lane of a cell among all that are stored.
  int stored(int cell) const {
    return cell < cells_ ? cell : cell - cells_ + first_ghost_;
  }

  template <class Scalar>
  void share(Scalar* published, Shape shape) const;
  /// Calls visit(place among the border's values, place among the batch's).
  template <class Visit>
  void for_each_border_value(std::size_t batch, std::size_t lane_count, Shape shape,
                             const Visit& visit) const;

  struct BorderFace {
    std::size_t item;  ///< among those sent, or for a ghost those received
    int lane;
    int face;
  };

  Halo halo_;
  std::vector<std::size_t> border_batches_;
  std::vector<std::vector<BorderFace>> border_faces_;  ///< of each stored batch
  int cells_;
  int first_ghost_;
  std::size_t stored_batches_;
  std::size_t faces_;
  std::vector<Starts> starts_;
  /// Two sources for each face, which are all that an aligned block of cells needs: no branch, and one store.
  std::vector<std::array<Source, 2>> pairs_;
  std::vector<Source> sources_;  ///< the others
  std::vector<Link> links_;
  std::vector<Source> link_sources_;
  std::vector<BoundarySlot> slots_;
};

/// Turns the neighbours' face values into the change from a cell's own to the mean of both.
template <class Faces>
void halve_jumps(const Faces& own, Faces& other) {
#pragma GCC unroll 4
  for (std::size_t face = 0; face < std::tuple_size_v<Faces>; ++face) {
#pragma GCC unroll 2
    for (std::size_t point = 0; point < std::tuple_size_v<typename Faces::value_type>; ++point)
      other[face][point] = 0.5F * (other[face][point] - own[face][point]);
  }
}

/// Completes divergences. Each side of a face has published its share of the outward flux: half of its own
/// flux, or on a boundary the whole numerical flux.
template <class E, int Fields, class Turn>
void add_face_fluxes(const FaceExchange& exchange, std::size_t batch, const typename E::Value* published,
                     typename E::Nodal* result, const Turn& turn) {
  std::array<typename E::Faces, Fields> fluxes;
  exchange.gather<E, Fields, Fields>(batch, published, fluxes.data());
  turn(fluxes.data());
  for (int field = 0; field < Fields; ++field) {
    const auto& own = block_at<typename E::Faces>(published, batch * Fields + field);
#pragma GCC unroll 4
    for (int face = 0; face < E::faces; ++face) {
#pragma GCC unroll 2
      for (int point = 0; point < E::face_points; ++point) {
        fluxes[field][face][point] = own[face][point] - fluxes[field][face][point];
      }
    }
    E::lift(fluxes[field], result[field]);
  }
}

/// For fields that are no vector.
template <class E, int Fields>
void add_face_fluxes(const FaceExchange& exchange, std::size_t batch, const typename E::Value* published,
                     typename E::Nodal* result) {
  add_face_fluxes<E, Fields>(exchange, batch, published, result, [](typename E::Faces*) {});
}

}  // namespace brezza
