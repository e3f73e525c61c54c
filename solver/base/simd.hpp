#pragma once

#if defined(__SSE2__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

namespace brezza {

#if defined(__AVX512F__)
constexpr int pack_bytes = 64;
#elif defined(__AVX2__)
constexpr int pack_bytes = 32;
#else
constexpr int pack_bytes = 16;
#endif

/// One number for each cell of a batch: the flow is held in Real, linear solves run in Single.
using Real = double __attribute__((vector_size(pack_bytes)));
using Single = float __attribute__((vector_size(pack_bytes)));

template <class P>
concept Pack = std::is_same_v<P, Real> || std::is_same_v<P, Single>;

template <class P>
using ScalarOf = std::conditional_t<std::is_same_v<P, Real>, double, float>;

template <class P>
constexpr int lanes_of = pack_bytes / sizeof(ScalarOf<P>);
constexpr int lanes = lanes_of<Real>;

template <Pack P>
ScalarOf<P>* scalars(P* packs) {
  return reinterpret_cast<ScalarOf<P>*>(packs);
}

template <Pack P>
const ScalarOf<P>* scalars(const P* packs) {
  return reinterpret_cast<const ScalarOf<P>*>(packs);
}

inline Real broadcast(double value) {
  return value - Real{};
}

/// If `a` is NaN, the result is `b`.
template <Pack P>
P max(P a, P b) {
  return a > b ? a : b;
}

template <Pack P>
P min(P a, P b) {
  return a < b ? a : b;
}

template <Pack P>
P abs(P a) {
  return max(a, -a);
}

inline Real sqrt(Real a) {
  for (int lane = 0; lane < lanes; ++lane) a[lane] = std::sqrt(a[lane]);
  return a;
}

template <Pack P>
double lane_sum(P a) {
  double sum = 0;
  for (int lane = 0; lane < lanes_of<P>; ++lane) sum += a[lane];
  return sum;
}

inline double lane_max(Real a) {
  double result = a[0];
  for (int lane = 1; lane < lanes; ++lane) result = std::max(result, a[lane]);
  return result;
}

inline double lane_min(Real a) {
  return -lane_max(-a);
}

/// Some sums at once, for `parallel_sum`.
template <std::size_t Count>
struct Sums {
  std::array<Real, Count> values{};

  void operator+=(const Sums& other) {
    for (std::size_t i = 0; i < Count; ++i) values[i] += other.values[i];
  }
};

/// The largest of some numbers that are not negative, for `parallel_sum`.
struct Largest {
  Real value{};

  void operator+=(const Largest& other) { value = max(other.value, value); }
};

/// Starts to load a block that is needed soon, while the processor is busy with other arithmetic.
template <class Block>
void prefetch(const Block& block) {
  for (std::size_t offset = 0; offset < sizeof(Block); offset += 64)
    __builtin_prefetch(reinterpret_cast<const char*>(&block) + offset, 0, 2);
}

using HalfSingle = float __attribute__((vector_size(pack_bytes / 2)));

/// A batch of Single holds the cells of two batches of Real.
inline Single narrow(Real first, Real second) {
  const HalfSingle low = __builtin_convertvector(first, HalfSingle);
  const HalfSingle high = __builtin_convertvector(second, HalfSingle);
#if defined(__AVX512F__)
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
#elif defined(__AVX2__)
  return __builtin_shufflevector(low, high, 0, 1, 2, 3, 4, 5, 6, 7);
#else
  return __builtin_shufflevector(low, high, 0, 1, 2, 3);
#endif
}

inline Real widen(const Single& both, int half) {
  HalfSingle part;
  std::memcpy(&part, scalars(&both) + half * lanes, sizeof(part));
#if defined(__AVX512F__)
  return _mm512_maskz_cvtps_pd(0xff, part);
#else
  return __builtin_convertvector(part, Real);
#endif
}

/// For each 32-bit word of a pack, the word of another pack to take, or -1 to keep it.
using WordChoice = std::array<std::int8_t, 16>;

/// Moves lanes between packs. This is how cells read their neighbours: it is several times faster than a
/// gather.
class LaneMover {
 public:
#if defined(__AVX512F__)
  explicit LaneMover(const WordChoice& choice)
      : words_(
            _mm512_maskz_cvtepi8_epi32(0xffff, _mm_loadu_si128(reinterpret_cast<const __m128i*>(&choice)))),
        taken_(_mm512_cmpge_epi32_mask(words_, _mm512_setzero_si512())) {}

  template <Pack P>
  void move(P from, P& into) const {
    into = (P)_mm512_mask_permutexvar_ps((__m512)into, taken_, words_, (__m512)from);
  }

 private:
  __m512i words_;
  __mmask16 taken_;
#elif defined(__AVX2__)
  explicit LaneMover(const WordChoice& choice)
      : words_(_mm256_cvtepi8_epi32(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(&choice)))) {}

  template <Pack P>
  void move(P from, P& into) const {
    into = (P)_mm256_blendv_ps(_mm256_permutevar8x32_ps((__m256)from, words_), (__m256)into, (__m256)words_);
  }

 private:
  __m256i words_;
#else
  explicit LaneMover(const WordChoice& choice) : words_(choice) {}

  template <Pack P>
  void move(const P& from, P& into) const {
    constexpr int words_per_lane = sizeof(ScalarOf<P>) / 4;
    for (int lane = 0; lane < lanes_of<P>; ++lane) {
      const std::int8_t word = words_[lane * words_per_lane];
      if (word >= 0) into[lane] = from[word / words_per_lane];
    }
  }

 private:
  WordChoice words_;
#endif
};

}  // namespace brezza
