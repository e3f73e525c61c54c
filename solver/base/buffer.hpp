#pragma once

#include <cstddef>
#include <cstdlib>
#include <memory>

#include "solver/base/simd.hpp"

namespace brezza {

struct ZeroedMemory {
  struct Free {
    void operator()(void* block) const { std::free(block); }
  };

  ZeroedMemory() = default;
  explicit ZeroedMemory(std::size_t bytes);

  std::unique_ptr<void, Free> block;
  void* start = nullptr;
};

/// A fixed array of zeros, aligned for packs. A large one takes no memory until it is written.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : memory_(size * sizeof(T)), size_(size) {}

  std::size_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  T* data() { return static_cast<T*>(memory_.start); }
  const T* data() const { return static_cast<const T*>(memory_.start); }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }
  void clear() { std::fill_n(data(), size_, T{}); }

 private:
  ZeroedMemory memory_;
  std::size_t size_ = 0;
};

}  // namespace brezza
