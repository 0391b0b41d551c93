#pragma once

#include <array>
#include <cstdint>
#include <cstring>

/// A function with this attribute is also compiled for AVX2, and the version is chosen at start-up. None uses fused
/// multiply-add, so all give the same bits. It is off under the thread sanitiser, which cannot start such a program.
#if defined(__x86_64__) && !defined(__SANITIZE_THREAD__) && !defined(__clang__)
#define TRIPTYCH_VECTORISED [[gnu::target_clones("avx2", "default")]]
#else
#define TRIPTYCH_VECTORISED
#endif

/// The compiler's own vectors, which it maps onto whatever the processor has. They may lie at any address.
namespace triptych::mosaic {

constexpr int kLanes = 8;
using Floats [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = float;
using Ints [[gnu::vector_size(32), gnu::aligned(4), gnu::may_alias]] = std::int32_t;

/// These pass vectors by value, since a reference or a template may forget that they can lie at any address.
[[gnu::always_inline]] inline Floats lanesAt(const float* first) {
  return *reinterpret_cast<const Floats*>(first);
}

[[gnu::always_inline]] inline void setLanes(float* first, Floats values) {
  *reinterpret_cast<Floats*>(first) = values;
}

template <typename Vector>
[[gnu::always_inline]] inline Vector greaterOf(Vector first, Vector second) {
  return first > second ? first : second;
}

template <typename Vector>
[[gnu::always_inline]] inline Vector lesserOf(Vector first, Vector second) {
  return first < second ? first : second;
}

[[gnu::always_inline]] inline bool anyOf(Ints mask) {
  std::array<std::uint64_t, 4> words;
  std::memcpy(words.data(), &mask, sizeof(words));
  return (words[0] | words[1] | words[2] | words[3]) != 0;
}

}  // namespace triptych::mosaic
