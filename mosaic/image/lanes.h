#pragma once

#include <array>
#include <cstdint>
#include <cstring>

/// Marks a function that is called through `vectorised`, and so must be inlined there.
#define TRIPTYCH_KERNEL [[gnu::always_inline]] inline

/// The compiler's own vectors, which it maps onto whatever the processor has. They may lie at any address.
namespace triptych::mosaic {

#ifdef __x86_64__
template <typename Call>
[[gnu::target("avx2"), gnu::flatten]] auto withAvx2(const Call& call) {
  return call();
}
#endif

/// Runs a lambda that calls a kernel, compiled for AVX2 if the processor has it. Neither version uses fused
/// multiply-add, so both give the same bits.
template <typename Call>
auto vectorised(const Call& call) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return withAvx2(call);
#endif
  return call();
}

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
