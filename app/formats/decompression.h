#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>

namespace triptych::app {

/// The most that one record of a bag may hold, packed or unpacked.
constexpr std::size_t kLargestRecord = std::size_t{256} << 20U;

/// Throws an `InputError` that names the file and the place if a length is past that limit.
void checkLength(std::uint64_t length, const std::string& file, std::uint64_t at);

/// Fewer if the stream ends. Memory grows only with what is really there.
std::string readUpTo(std::istream& stream, std::size_t count);

/// Up to `size` bytes, and fewer if the data is damaged or cut short. Nothing unless `method` is bz2, lz4, zstd, none
/// or empty.
std::optional<std::string> decompress(std::string_view method, std::string_view packed, std::size_t size);

}  // namespace triptych::app
