#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <stdexcept>
#include <string_view>

namespace triptych::app {

/// A record that breaks its format. Parsers catch it, and lose only that record.
class DamagedRecord : public std::runtime_error {
 public:
  DamagedRecord() : std::runtime_error("a record is damaged") {}
};

/// Takes values from the front of some bytes. Throws `DamagedRecord` if they run out.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes, std::endian order = std::endian::little) : rest_(bytes), order_(order) {}

  [[nodiscard]] std::string_view rest() const { return rest_; }
  [[nodiscard]] bool isEmpty() const { return rest_.empty(); }

  std::string_view take(std::uint64_t count) {
    if (count > rest_.size()) throw DamagedRecord();
    const std::string_view taken = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return taken;
  }

  template <typename Number>
  Number read() {
    std::array<char, sizeof(Number)> bytes{};
    std::ranges::copy(take(sizeof(Number)), bytes.begin());
    if (order_ != std::endian::native) std::ranges::reverse(bytes);
    return std::bit_cast<Number>(bytes);
  }

  /// Reads a 32-bit length, then that many bytes.
  std::string_view counted() { return take(read<std::uint32_t>()); }

 private:
  std::string_view rest_;
  std::endian order_;
};

/// Decodes one stored number. A self-describing log names the type, and so the decoder, of each field.
using NumberDecoder = double (*)(ByteReader& reader);

template <typename Number>
double decodeNumber(ByteReader& reader) {
  return static_cast<double>(reader.read<Number>());
}

}  // namespace triptych::app
