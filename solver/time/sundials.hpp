#pragma once

#include <sundials/sundials_context.h>
#include <sundials/sundials_nvector.h>

#include <array>
#include <exception>
#include <memory>

#include "solver/flow/layout.hpp"
#include "solver/time/lazy_vector.hpp"

namespace brezza {

/// Throws RunError if a SUNDIALS call returned an error.
void check_sundials(int flag, const char* call);

/// A failed step is retried, so SUNDIALS must not print it. From version 7 on the context sees to that.
#if SUNDIALS_VERSION_MAJOR >= 7
#define BREZZA_SILENCE(prefix, memory) 0
#else
#define BREZZA_SILENCE(prefix, memory) prefix##SetErrFile(memory, nullptr)
#endif

class SundialsContext {
 public:
  SundialsContext();
  ~SundialsContext() { SUNContext_Free(&context_); }
  SundialsContext(const SundialsContext&) = delete;
  SundialsContext& operator=(const SundialsContext&) = delete;

  SUNContext get() const { return context_; }

 private:
  SUNContext context_ = nullptr;
};

/// What a vector and its clones share. Dot products weigh each component.
struct VectorLayout {
  std::size_t batches = 0;
  int components = 1;
  int nodes = 1;
  std::array<double, most_components> weights{};

  std::size_t packs() const { return batches * components * nodes; }
};

struct DestroyVector {
  void operator()(N_Vector vector) const { N_VDestroy(vector); }
};
using VectorHandle = std::unique_ptr<std::remove_pointer_t<N_Vector>, DestroyVector>;

/// A SUNDIALS vector with threaded SIMD operations whose sums have a fixed order. `layout` must outlive it.
VectorHandle make_vector(const VectorLayout& layout, const SundialsContext& context);
LazyVector& values_of(N_Vector vector);

/// Exceptions must not cross SUNDIALS' C frames: a callback runs under `guard`, and its caller calls
/// `rethrow`.
class CallbackGuard {
 public:
  template <class Body>
  int guard(const Body& body) noexcept {
    try {
      return body() ? 0 : -1;
    } catch (...) {
      error_ = std::current_exception();
      return -1;
    }
  }

  void rethrow() {
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  }

 private:
  std::exception_ptr error_;
};

}  // namespace brezza
