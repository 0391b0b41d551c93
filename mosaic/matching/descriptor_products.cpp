#include "mosaic/matching/descriptor_products.h"

#include <cstring>

#ifdef __x86_64__
#include <immintrin.h>
#endif

namespace triptych::mosaic {
namespace {

#ifdef __x86_64__
/// One instruction makes 32 products of bytes, which no compiler finds by itself.
[[gnu::target("avx2")]] void multiplyWithAvx2(const QueryValues& queries, const TargetValues& targets,
                                              Products& products) {
  TargetLanes sums[kQueries]{};
  for (int pair = 0; pair < kValuePairs; ++pair) {
    const __m256i all = _mm256_load_si256(reinterpret_cast<const __m256i*>(&targets.pairs[pair]));
#pragma GCC unroll 8
    for (int query = 0; query < kQueries; ++query) {
      std::int32_t one = 0;
      std::memcpy(&one, &queries.pairs[pair][query], sizeof(one));
      sums[query] += reinterpret_cast<TargetLanes>(_mm256_maddubs_epi16(all, _mm256_set1_epi32(one)));
    }
  }
#pragma GCC unroll 8
  for (int query = 0; query < kQueries; ++query) products.by_query[query] = sums[query];
}
#endif

}  // namespace

void QueryValues::set(int query, const Descriptor& descriptor) {
  for (std::size_t i = 0; i < kValuePairs; ++i) {
    for (const int copy : {0, 2}) std::memcpy(&pairs[i][query][copy], &descriptor[2 * i], 2);
  }
}

void TargetValues::set(int target, const Descriptor& descriptor) {
  for (std::size_t i = 0; i < kValuePairs; ++i) std::memcpy(&pairs[i][target], &descriptor[2 * i], 2);
}

void multiplyPlainly(const QueryValues& queries, const TargetValues& targets, Products& products) {
  for (int query = 0; query < kQueries; ++query) {
    std::array<std::uint16_t, kTargets> sums{};
    for (int pair = 0; pair < kValuePairs; ++pair) {
      const auto& one = queries.pairs[pair][query];
      const auto& all = targets.pairs[pair];
      for (int i = 0; i < kTargets; ++i) sums[i] += all[i][0] * one[0] + all[i][1] * one[1];
    }
    std::memcpy(&products.by_query[query], sums.data(), sizeof(sums));
  }
}

void multiply(const QueryValues& queries, const TargetValues& targets, Products& products) {
#ifdef __x86_64__
  if (__builtin_cpu_supports("avx2")) return multiplyWithAvx2(queries, targets, products);
#endif
  multiplyPlainly(queries, targets, products);
}

}  // namespace triptych::mosaic
