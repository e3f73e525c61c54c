#include "solver/base/parallel.hpp"

#include <omp.h>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace brezza {
namespace {

thread_local int thread_count = 1;

// Far from a local disturbance, single-precision corrections underflow; denormals would cost 100 cycles each.
class FlushDenormals {
#if defined(__SSE2__)
 public:
  FlushDenormals() {
    _mm_setcsr(saved_ | flush_inputs_and_results);
  }
  ~FlushDenormals() {
    _mm_setcsr(saved_);
  }
  FlushDenormals(const FlushDenormals&) = delete;
  FlushDenormals& operator=(const FlushDenormals&) = delete;

 private:
  static constexpr unsigned flush_inputs_and_results = 0x8040;
  unsigned saved_ = _mm_getcsr();
#endif
};

}  // namespace

void use_threads(int count) {
  thread_count = std::max(1, count);
}

int default_thread_count() {
  return omp_get_max_threads();
}

int Chunks::threads() const {
  return count() < least_shared_ ? 1 : thread_count;
}

void Chunks::run(const void* context, void (*call)(const void*, std::size_t)) const {
  const std::size_t chunks = count();
  if (threads() == 1) {
    [[maybe_unused]] const FlushDenormals flush;
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) call(context, chunk);
    return;
  }
#pragma omp parallel num_threads(thread_count)
  {
    [[maybe_unused]] const FlushDenormals flush;
#pragma omp for schedule(static) nowait
    for (std::size_t chunk = 0; chunk < chunks; ++chunk) call(context, chunk);
  }
}

}  // namespace brezza
