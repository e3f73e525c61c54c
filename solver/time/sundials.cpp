#include "solver/time/sundials.hpp"

#include <string>

#include "solver/base/parallel.hpp"

namespace brezza {
namespace {

struct Content {
  const VectorLayout& layout;
  LazyVector values;
};

Content& content(N_Vector vector) {
  return *static_cast<Content*>(vector->content);
}

const Real* packs_of(N_Vector vector) {
  return content(vector).values.read();
}

// Streaming is cheap, so a pack counts for little in the choice between one thread and several.
constexpr std::size_t pack_weight = 2;

template <class Value>
void assign(N_Vector result, const Value& value) {
  Real* packs = values_of(result).overwrite();
  parallel_for(content(result).layout.packs(), pack_weight, [=](std::size_t i) { packs[i] = value(i); });
}

template <int Count>
void combine(const double* factors, N_Vector* vectors, N_Vector result, bool add_result) {
  std::array<double, Count> weights{};
  std::array<const Real*, Count> inputs{};
  for (int term = 0; term < Count; ++term) {
    weights[term] = factors[term];
    inputs[term] = packs_of(vectors[term]);
  }
  assign(result, [=, previous = add_result ? packs_of(result) : nullptr](std::size_t i) {
    Real sum = add_result ? previous[i] : Real{};
    unrolled<Count>([&](auto term) { sum += weights[term] * inputs[term][i]; });
    return sum;
  });
}

// The result may be the first vector. Terms that are zero are not read.
int linear_combination(int count, double* factors, N_Vector* vectors, N_Vector result) {
  constexpr std::array kernels{combine<1>, combine<2>, combine<3>, combine<4>,
                               combine<5>, combine<6>, combine<7>};
  std::array<double, kernels.size()> weights{};
  std::array<N_Vector, kernels.size()> terms{};
  std::size_t gathered = 0;
  bool started = false;
  for (int term = 0; term < count; ++term) {
    const bool counts = factors[term] != 0 && !values_of(vectors[term]).is(0);
    if (counts || (term + 1 == count && gathered == 0 && !started)) {
      weights[gathered] = factors[term];
      terms[gathered++] = vectors[term];
    }
    if (gathered == kernels.size() || (term + 1 == count && gathered > 0)) {
      kernels[gathered - 1](weights.data(), terms.data(), result, started);
      started = true;
      gathered = 0;
    }
  }
  return 0;
}

void linear_sum(double a, N_Vector x, double b, N_Vector y, N_Vector result) {
  values_of(result).sum(a, values_of(x), b, values_of(y));
}

void scale(double factor, N_Vector x, N_Vector result) {
  if (factor == 1) return values_of(result).copy(values_of(x));
  assign(result, [=, packs = packs_of(x)](std::size_t i) { return factor * packs[i]; });
}

void multiply(N_Vector x, N_Vector y, N_Vector result) {
  if (values_of(x).is(1)) return values_of(result).copy(values_of(y));
  if (values_of(y).is(1)) return values_of(result).copy(values_of(x));
  assign(result, [first = packs_of(x), second = packs_of(y)](std::size_t i) { return first[i] * second[i]; });
}

double dot_product(N_Vector x, N_Vector y) {
  const VectorLayout& layout = content(x).layout;
  const auto add = [&, first = packs_of(x), second = packs_of(y)](std::size_t batch, Real& sum) {
    std::size_t i = batch * layout.components * layout.nodes;
    for (int component = 0; component < layout.components; ++component) {
      Real part{};
      for (int node = 0; node < layout.nodes; ++node, ++i) part += first[i] * second[i];
      sum += layout.weights[component] * layout.weights[component] * part;
    }
  };
  return lane_sum(parallel_sum<Real>(layout.batches, pack_weight * layout.components * layout.nodes, add));
}

// The first vector is read once for every four of the others.
int dot_products(int count, N_Vector x, N_Vector* others, double* products) {
  constexpr int group = 4;
  const VectorLayout& layout = content(x).layout;
  for (int first = 0; first < count; first += group) {
    std::array<const Real*, group> packs{};
    for (int k = 0; k < group; ++k) packs[k] = packs_of(others[std::min(first + k, count - 1)]);
    const auto add = [&, own = packs_of(x)](std::size_t batch, Sums<group>& sums) {
      std::size_t i = batch * layout.components * layout.nodes;
      for (int component = 0; component < layout.components; ++component) {
        const double weight = layout.weights[component] * layout.weights[component];
        for (int node = 0; node < layout.nodes; ++node, ++i)
          unrolled<group>([&](auto k) { sums.values[k] += weight * own[i] * packs[k][i]; });
      }
    };
    const auto sums =
        parallel_sum<Sums<group>>(layout.batches, pack_weight * layout.components * layout.nodes, add);
    for (int k = 0; k < group && first + k < count; ++k) products[first + k] = lane_sum(sums.values[k]);
  }
  return 0;
}

double weighted_norm(N_Vector x, N_Vector weights) {
  const std::size_t packs = content(x).layout.packs();
  const auto add = [values = packs_of(x), factors = packs_of(weights)](std::size_t i, Real& sum) {
    sum += (values[i] * factors[i]) * (values[i] * factors[i]);
  };
  return std::sqrt(lane_sum(parallel_sum<Real>(packs, pack_weight, add)) /
                   static_cast<double>(ranks::total(packs) * lanes));
}

// SUNDIALS refuses a vector without these, though fixed steps and fixed points never call them.
template <class Operation>
void map(N_Vector x, N_Vector result, const Operation& operation) {
  assign(result, [=, packs = packs_of(x)](std::size_t i) { return operation(packs[i], i); });
}

void set_unused_operations(N_Vector_Ops operations) {
  operations->nvdiv = [](N_Vector x, N_Vector y, N_Vector z) {
    map(x, z, [by = packs_of(y)](Real a, std::size_t i) { return a / by[i]; });
  };
  operations->nvabs = [](N_Vector x, N_Vector z) { map(x, z, [](Real a, std::size_t) { return abs(a); }); };
  operations->nvinv = [](N_Vector x, N_Vector z) { map(x, z, [](Real a, std::size_t) { return 1 / a; }); };
  operations->nvaddconst = [](N_Vector x, double b, N_Vector z) {
    map(x, z, [b](Real a, std::size_t) { return a + b; });
  };
  operations->nvmin = [](N_Vector x) {
    return *std::min_element(scalars(packs_of(x)), scalars(packs_of(x) + content(x).layout.packs()));
  };
  operations->nvwl2norm = [](N_Vector x, N_Vector weights) {
    return weighted_norm(x, weights) * std::sqrt(static_cast<double>(content(x).layout.packs() * lanes));
  };
}

N_Vector create(const VectorLayout& layout, const LazyVector* model, SUNContext context) noexcept {
  N_Vector vector = N_VNewEmpty(context);
  if (vector == nullptr) return nullptr;
  try {
    vector->content = new Content{layout, model != nullptr ? model->sibling() : LazyVector(layout.packs())};
  } catch (const std::bad_alloc&) {
    N_VFreeEmpty(vector);
    return nullptr;
  }
  N_Vector_Ops operations = vector->ops;
  operations->nvgetvectorid = [](N_Vector) { return SUNDIALS_NVEC_CUSTOM; };
  operations->nvclone = [](N_Vector model) {
    return create(content(model).layout, &values_of(model), model->sunctx);
  };
  operations->nvdestroy = [](N_Vector old) {
    delete &content(old);
    N_VFreeEmpty(old);
  };
  operations->nvgetlength = [](N_Vector x) {
    return static_cast<sunindextype>(content(x).layout.packs() * lanes);
  };
  operations->nvlinearsum = linear_sum;
  operations->nvlinearcombination = linear_combination;
  operations->nvscale = scale;
  operations->nvconst = [](double value, N_Vector result) { values_of(result).fill(value); };
  operations->nvprod = multiply;
  operations->nvdotprod = dot_product;
  operations->nvdotprodmulti = dot_products;
  operations->nvwrmsnorm = weighted_norm;
  operations->nvmaxnorm = [](N_Vector x) { return values_of(x).max_norm(); };
  set_unused_operations(operations);
  return vector;
}

}  // namespace

SundialsContext::SundialsContext() {
#if SUNDIALS_VERSION_MAJOR >= 7
  check_sundials(SUNContext_Create(SUN_COMM_NULL, &context_), "SUNContext_Create");
  check_sundials(SUNContext_ClearErrHandlers(context_), "SUNContext_ClearErrHandlers");
#else
  check_sundials(SUNContext_Create(nullptr, &context_), "SUNContext_Create");
#endif
}

void check_sundials(int flag, const char* call) {
  if (flag < 0)
    throw RunError(std::string("SUNDIALS failed in ") + call + " with code " + std::to_string(flag));
}

VectorHandle make_vector(const VectorLayout& layout, const SundialsContext& context) {
  VectorHandle vector(create(layout, nullptr, context.get()));
  if (!vector) throw std::bad_alloc();
  return vector;
}

LazyVector& values_of(N_Vector vector) {
  return content(vector).values;
}

}  // namespace brezza
