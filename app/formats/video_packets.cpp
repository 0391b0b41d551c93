#include "app/formats/video_packets.h"

#include <array>

#include "app/formats/byte_reader.h"
#include "app/formats/klv_packet.h"

namespace triptych::app {
namespace {

constexpr std::size_t kCellHeader = 5;

/// Nothing unless the bytes are whole cells of one service.
std::optional<std::string> contentOfCells(std::string_view cells) {
  constexpr unsigned kReservedBits = 0x0F;
  std::string content;
  for (ByteReader reader(cells, std::endian::big); !reader.isEmpty();) {
    if (reader.rest().size() <= kCellHeader || reader.take(2)[0] != cells[0] ||
        (reader.read<std::uint8_t>() & kReservedBits) != kReservedBits)
      return std::nullopt;
    const auto size = reader.read<std::uint16_t>();
    if (size == 0 || size > reader.rest().size()) return std::nullopt;
    content += reader.take(size);
  }
  return content;
}

bool isOneSoundPacket(std::string_view bytes) {
  try {
    const std::optional<KlvPacket> packet = bytes.starts_with(kKlvPrefix) ? readKlvPacket(bytes) : std::nullopt;
    return packet && packet->sum_is_right && packet->size == bytes.size();
  } catch (const DamagedRecord&) {
    return false;
  }
}

}  // namespace

std::optional<double> frameStampIn(std::string_view packet) {
  constexpr std::size_t kReach = 4096;  // The stamp comes before the picture.
  constexpr std::size_t kSize = 28;
  constexpr std::array<std::pair<std::string_view, double>, 3> kIdentifiers{
      {{"MISPmicrosectime", 1e6},
       {"\xA8\x68\x7D\xD4\xD7\x59\x37\x58\xA5\xCE\xF0\x33\x8B\x65\x45\xF1", 1e6},
       {"\xCF\x84\x82\x78\xEE\x23\x30\x6C\x92\x65\xE8\xFE\xF2\x2F\xB8\xB8", 1e9}}};
  for (const auto& [identifier, per_second] : kIdentifiers) {
    const std::size_t at = packet.substr(0, kReach).find(identifier);
    if (at == std::string_view::npos || at + kSize > packet.size()) continue;
    // After a status byte, each two bytes of the time are preceded by one that keeps them from looking like a start
    // code.
    ByteReader reader(packet.substr(at + identifier.size()), std::endian::big);
    std::uint64_t count = 0;
    for (int part = 0; part < 4; ++part) {
      if (reader.read<std::uint8_t>() != 0xFF && part > 0) return std::nullopt;
      count = count << 16U | reader.read<std::uint16_t>();
    }
    return static_cast<double>(count) / per_second;
  }
  return std::nullopt;
}

std::string klvInCells(std::string_view packet) {
  constexpr std::string_view kKeyStart("\x06\x0E\x2B\x34\x02", kCellHeader);
  if (isOneSoundPacket(packet)) return std::string(packet);
  // FFmpeg removes five bytes even if the writer left the header out, and those are then the start of the key.
  if (packet.starts_with("\x0B\x01\x01\x0E\x01") || packet.starts_with("\x01\x01\x01\x0E\x01"))
    return std::string(kKeyStart).append(packet);
  for (std::size_t first_size = 0; first_size + kCellHeader < packet.size(); ++first_size) {
    if (const auto rest = contentOfCells(packet.substr(first_size)))
      return std::string(packet.substr(0, first_size)) + *rest;
  }
  return std::string(packet);
}

}  // namespace triptych::app
