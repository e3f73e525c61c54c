#include "solver/base/buffer.hpp"

#include <sys/mman.h>

#include <atomic>
#include <new>

namespace brezza {

ZeroedMemory::ZeroedMemory(std::size_t bytes) {
  constexpr std::size_t line = 64;
  constexpr std::size_t page = 4096;
  // Large blocks all begin at one place in a page. Staggering keeps them out of each other's cache sets.
  static std::atomic<std::size_t> count = 0;
  const std::size_t stagger = bytes > 16 * page ? (count++ * 11 * line) % page : 0;
  std::size_t space = bytes + stagger + line;
  block.reset(std::calloc(space, 1));
  if (!block) throw std::bad_alloc();
  start = block.get();
  std::align(line, bytes + stagger, start, space);
  start = static_cast<char*>(start) + stagger;

  // Huge pages spare the address translation that dozens of streamed arrays would otherwise wait for.
  void* pages = start;
  space = bytes;
  if (bytes > 1024 * page && std::align(page, page, pages, space) != nullptr) {
    madvise(pages, space / page * page, MADV_HUGEPAGE);
  }
}

}  // namespace brezza
