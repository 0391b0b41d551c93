#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace triptych::test {

/// One of our own parsers. Whatever the bytes, it must return, or throw an `InputError`.
struct FuzzTarget {
  std::string_view name;
  /// Returns how many records it read. Throws `std::logic_error` if any of them is unsound.
  std::size_t (*parse)(std::string_view bytes);
  /// A small sound file, to begin from.
  std::string (*sample)();
};

const std::vector<FuzzTarget>& fuzzTargets();

}  // namespace triptych::test
