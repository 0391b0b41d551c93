#pragma once

#include "mosaic/features/features.h"

/// The innermost step of matching: all dot products between a few descriptors of one frame and a few of another.
namespace triptych::mosaic {

constexpr int kQueries = 8;
constexpr int kTargets = 16;
constexpr int kValuePairs = kDescriptorSize / 2;

/// One number for each target.
using TargetLanes [[gnu::vector_size(32), gnu::aligned(2), gnu::may_alias]] = std::uint16_t;

/// Descriptors, interleaved two values at a time. A query's pair stands twice, so one load fills a register with it.
struct alignas(32) QueryValues {
  std::array<std::array<std::array<std::uint8_t, 4>, kQueries>, kValuePairs> pairs{};
  void set(int query, const Descriptor& descriptor);
};
struct alignas(32) TargetValues {
  std::array<std::array<std::array<std::uint8_t, 2>, kTargets>, kValuePairs> pairs{};
  void set(int target, const Descriptor& descriptor);
};

struct Products {
  TargetLanes by_query[kQueries];
};

/// Uses the fastest instructions that this processor has.
void multiply(const QueryValues& queries, const TargetValues& targets, Products& products);
/// The same on any processor.
void multiplyPlainly(const QueryValues& queries, const TargetValues& targets, Products& products);

}  // namespace triptych::mosaic
