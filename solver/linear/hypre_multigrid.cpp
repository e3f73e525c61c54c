#include "solver/linear/hypre_multigrid.hpp"

#include <HYPRE.h>
#include <HYPRE_parcsr_ls.h>
#include <dlfcn.h>

#include <algorithm>
#include <numeric>

#include "solver/base/communicator.hpp"
#include "solver/base/errors.hpp"

namespace brezza {
namespace {

void* load_library() {
  void* library = nullptr;
  ranks::together([&] {
    library = dlopen(BREZZA_HYPRE_LIBRARY, RTLD_LAZY);
    if (library == nullptr)
      throw RunError(std::string("several ranks need hypre: install the package libhypre-dev (") + dlerror() +
                     ")");
  });
  void* start = dlsym(library, "HYPRE_Initialize");
  reinterpret_cast<HYPRE_Int (*)()>(start != nullptr ? start : dlsym(library, "HYPRE_Init"))();
  return library;
}

void* symbol(const char* name) {
  static void* const library = load_library();
  return dlsym(library, name);
}

// The library's function, looked up once at each place of use.
#define HYPRE(name)                                                                              \
  [] {                                                                                           \
    static const auto found = reinterpret_cast<decltype(&HYPRE_##name)>(symbol("HYPRE_" #name)); \
    return found;                                                                                \
  }()

class Vector {
 public:
  Vector(HYPRE_BigInt first, HYPRE_BigInt last) {
    HYPRE(IJVectorCreate)(ranks::communicator(), first, last, &handle);
    HYPRE(IJVectorSetObjectType)(handle, HYPRE_PARCSR);
    HYPRE(IJVectorInitialize)(handle);
    HYPRE(IJVectorAssemble)(handle);
    HYPRE(IJVectorGetObject)(handle, reinterpret_cast<void**>(&object));
  }
  ~Vector() { HYPRE(IJVectorDestroy)(handle); }
  Vector(const Vector&) = delete;
  Vector& operator=(const Vector&) = delete;

  HYPRE_IJVector handle = nullptr;
  HYPRE_ParVector object = nullptr;
};

}  // namespace

struct HypreMultigrid::Objects {
  Objects(HYPRE_BigInt first, int size)
      : rows(size), values(size), right_side(first, first + size - 1), solution(first, first + size - 1) {
    std::iota(rows.begin(), rows.end(), first);
    HYPRE(IJMatrixCreate)(ranks::communicator(), first, first + size - 1, first, first + size - 1, &handle);
    HYPRE(BoomerAMGCreate)(&solver);
  }

  std::vector<HYPRE_BigInt> rows;
  std::vector<double> values;
  Vector right_side;
  Vector solution;
  HYPRE_IJMatrix handle = nullptr;
  HYPRE_ParCSRMatrix matrix = nullptr;
  HYPRE_Solver solver = nullptr;
};

HypreMultigrid::HypreMultigrid(const SpreadMatrix& matrix)
    : objects_(std::make_unique<Objects>(matrix.numbering.first(), matrix.own.rows())) {
  Objects& own = *objects_;
  std::vector<HYPRE_Int> lengths(own.rows.size());
  std::vector<HYPRE_BigInt> columns;
  std::vector<double> values;
  for (int row = 0; row < matrix.own.rows(); ++row) {
    for (const SparseMatrix* block : {&matrix.own, &matrix.coupling}) {
      const int shift = block == &matrix.own ? 0 : matrix.own.rows();
      for (int entry = block->starts[row]; entry < block->starts[row + 1]; ++entry, ++lengths[row]) {
        columns.push_back(static_cast<HYPRE_BigInt>(matrix.numbering.number(shift + block->indices[entry])));
        values.push_back(block->values[entry]);
      }
    }
  }
  HYPRE(IJMatrixSetObjectType)(own.handle, HYPRE_PARCSR);
  HYPRE(IJMatrixInitialize)(own.handle);
  HYPRE(IJMatrixSetValues)
  (own.handle, matrix.own.rows(), lengths.data(), own.rows.data(), columns.data(), values.data());
  HYPRE(IJMatrixAssemble)(own.handle);
  HYPRE(IJMatrixGetObject)(own.handle, reinterpret_cast<void**>(&own.matrix));

  // Its default smoother sweeps forwards on the way down and backwards on the way up, which is symmetric.
  HYPRE(BoomerAMGSetMaxIter)(own.solver, 1);
  HYPRE(BoomerAMGSetTol)(own.solver, 0);
  HYPRE(BoomerAMGSetStrongThreshold)(own.solver, 0.3);
  HYPRE(BoomerAMGSetup)(own.solver, own.matrix, own.right_side.object, own.solution.object);
}

HypreMultigrid::~HypreMultigrid() {
  HYPRE(BoomerAMGDestroy)(objects_->solver);
  HYPRE(IJMatrixDestroy)(objects_->handle);
}

void HypreMultigrid::cycle(const float* right_side, float* solution) {
  Objects& own = *objects_;
  const auto size = static_cast<HYPRE_Int>(own.rows.size());
  std::copy_n(right_side, size, own.values.begin());
  HYPRE(IJVectorSetValues)(own.right_side.handle, size, own.rows.data(), own.values.data());
  HYPRE(ParVectorSetConstantValues)(own.solution.object, 0);
  HYPRE(BoomerAMGSolve)(own.solver, own.matrix, own.right_side.object, own.solution.object);
  HYPRE(IJVectorGetValues)(own.solution.handle, size, own.rows.data(), own.values.data());
  std::ranges::transform(own.values, solution, [](double value) { return static_cast<float>(value); });
}

}  // namespace brezza
