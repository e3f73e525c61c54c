#pragma once

namespace brezza {

/// The components of a state, in the order of storage. The last is the pressure; schemes in conservation form
/// keep the total energy in its place.
struct Layout {
  int dimension;

  static constexpr int density = 0;
  static constexpr int momentum(int direction) { return 1 + direction; }
  constexpr int pressure() const { return momentum(dimension); }
  constexpr int energy() const { return pressure(); }
  constexpr int components() const { return pressure() + 1; }
};

constexpr int most_components = Layout{3}.components();

/// One batch of a state, for a kernel that knows its Element.
template <class E>
struct StateBlock {
  typename E::Nodal density;
  typename E::Vector momentum;
  typename E::Nodal pressure;
};

/// The same in conservation form.
template <class E>
struct ConservedBlock {
  typename E::Nodal density;
  typename E::Vector momentum;
  typename E::Nodal energy;
};

}  // namespace brezza
