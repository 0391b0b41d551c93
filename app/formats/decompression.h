#pragma once

#include <istream>
#include <optional>
#include <string>
#include <string_view>

namespace triptych::app {

/// The size limit of one record of a bag, compressed or not (bytes).
constexpr std::size_t kLargestRecord = std::size_t{256} << 20U;

/// Throws an `InputError` that names the file and the place if a length is past that limit.
void checkLength(std::uint64_t length, const std::string& file, std::uint64_t at);

/// Reads `count` bytes, or fewer if the stream ends. Memory grows as bytes arrive, so a corrupt length is harmless.
std::string readUpTo(std::istream& stream, std::size_t count);

/// Returns up to `size` bytes, and fewer if the data is damaged or truncated. Returns nothing unless `method` is bz2,
/// lz4, zstd, none or empty.
std::optional<std::string> decompress(std::string_view method, std::string_view packed, std::size_t size);

}  // namespace triptych::app
