#include "app/formats/klv_packet.h"

#include <cmath>

#include "app/formats/byte_reader.h"

namespace triptych::app {
namespace {

using Item = KlvItem;

constexpr std::size_t kKeySize = 16;
constexpr std::uint64_t kLargestPacket = 1U << 16U;
// The last eight bytes of each set's key. The first eight end with a version, which may vary.
constexpr std::uint64_t kLocalSet = 0x0E01030101000000;      // ST 0601
constexpr std::uint64_t kUniversalSet = 0x0E01010201010000;  // ST 0104

/// An ST 0601 integer that maps linearly onto a range. It is signed if the range is symmetric about zero. A size
/// of zero stands for ST 1201's mapping, which may have any.
struct Mapped {
  Item item;
  std::size_t size;
  double least;
  double most;
};

const std::map<std::uint64_t, Mapped> kLocalTags{{5, {Item::kHeading, 2, 0, 360}},
                                                 {6, {Item::kPitch, 2, -20, 20}},
                                                 {7, {Item::kRoll, 2, -50, 50}},
                                                 {13, {Item::kLatitude, 4, -90, 90}},
                                                 {14, {Item::kLongitude, 4, -180, 180}},
                                                 {15, {Item::kAboveSea, 2, -900, 19000}},
                                                 {16, {Item::kFieldAcross, 2, 0, 180}},
                                                 {17, {Item::kFieldDown, 2, 0, 180}},
                                                 {18, {Item::kAzimuth, 4, 0, 360}},
                                                 {19, {Item::kElevation, 4, -180, 180}},
                                                 {20, {Item::kSensorRoll, 4, 0, 360}},
                                                 {21, {Item::kRange, 4, 0, 5e6}},
                                                 {22, {Item::kTargetWidth, 2, 0, 1e4}},
                                                 {23, {Item::kCentreLatitude, 4, -90, 90}},
                                                 {24, {Item::kCentreLongitude, 4, -180, 180}},
                                                 {25, {Item::kCentreAboveSea, 2, -900, 19000}},
                                                 {57, {Item::kGroundRange, 4, 0, 5e6}},
                                                 {64, {Item::kMagneticHeading, 2, 0, 360}},
                                                 {75, {Item::kAboveEllipsoid, 2, -900, 19000}},
                                                 {78, {Item::kCentreAboveEllipsoid, 2, -900, 19000}},
                                                 {90, {Item::kPitch, 4, -90, 90}},
                                                 {91, {Item::kRoll, 4, -90, 90}},
                                                 {96, {Item::kTargetWidth, 0, 0, 1.5e6}},
                                                 {104, {Item::kAboveEllipsoid, 0, -900, 40000}},
                                                 {113, {Item::kAboveGround, 0, -900, 40000}}};

struct OtherTag {
  const char* name;
  std::size_t size;
  double least;
  double most;
};

const std::map<std::uint64_t, OtherTag> kOtherTags{
    {8, {"true_airspeed_m_s", 1, 0, 255}},      {9, {"indicated_airspeed_m_s", 1, 0, 255}},
    {35, {"wind_direction_deg", 2, 0, 360}},    {36, {"wind_speed_m_s", 1, 0, 100}},
    {37, {"static_pressure_hpa", 2, 0, 5000}},  {38, {"density_altitude_m", 2, -900, 19000}},
    {39, {"air_temperature_c", 1, -127, 127}},  {40, {"target_lat_deg", 4, -90, 90}},
    {41, {"target_lon_deg", 4, -180, 180}},     {42, {"target_above_sea_m", 2, -900, 19000}},
    {45, {"target_ce90_m", 2, 0, 4095}},        {46, {"target_le90_m", 2, 0, 4095}},
    {50, {"angle_of_attack_deg", 2, -20, 20}},  {51, {"vertical_speed_m_s", 2, -180, 180}},
    {52, {"sideslip_deg", 2, -20, 20}},         {55, {"humidity_percent", 1, 0, 100}},
    {56, {"ground_speed_m_s", 1, 0, 255}},      {58, {"fuel_kg", 2, 0, 1e4}},
    {79, {"north_velocity_m_s", 2, -327, 327}}, {80, {"east_velocity_m_s", 2, -327, 327}}};

const std::map<std::uint64_t, Item> kUniversalKeys{{0x0702010101050000, Item::kUtc},
                                                   {0x0701020102040200, Item::kLatitude},
                                                   {0x0701020102060200, Item::kLongitude},
                                                   {0x0701020102020000, Item::kAboveSea},
                                                   {0x0701100106000000, Item::kHeading},
                                                   {0x0701100105000000, Item::kPitch},
                                                   {0x0701100104000000, Item::kRoll},
                                                   {0x0701100102000000, Item::kAngleToNorth},
                                                   {0x0701100103000000, Item::kObliquity},
                                                   {0x0420020101080000, Item::kFieldAcross},
                                                   {0x04200201010A0100, Item::kFieldDown},
                                                   {0x0701080101000000, Item::kRange},
                                                   {0x0701020103020000, Item::kCentreLatitude},
                                                   {0x0701020103040000, Item::kCentreLongitude},
                                                   {0x0701020103160000, Item::kCentreAboveSea},
                                                   {0x0701020103070100, cornerItem(0, false)},
                                                   {0x0701020103080100, cornerItem(1, false)},
                                                   {0x0701020103090100, cornerItem(2, false)},
                                                   {0x07010201030A0100, cornerItem(3, false)},
                                                   {0x07010201030B0100, cornerItem(0, true)},
                                                   {0x07010201030C0100, cornerItem(1, true)},
                                                   {0x07010201030D0100, cornerItem(2, true)},
                                                   {0x07010201030E0100, cornerItem(3, true)}};

std::uint64_t unsignedOf(std::string_view bytes) {
  std::uint64_t value = 0;
  for (const char byte : bytes) value = value << 8U | static_cast<std::uint8_t>(byte);
  return value;
}

/// Reads a BER-encoded length, then that many bytes.
std::string_view readValue(ByteReader& reader) {
  const auto first = reader.read<std::uint8_t>();
  const std::uint64_t size = first < 0x80 ? first : unsignedOf(reader.take(first - 0x80U));
  if (size > kLargestPacket) throw DamagedRecord();
  return reader.take(size);
}

std::uint64_t readTag(ByteReader& reader) {
  std::uint64_t tag = 0;
  for (std::uint8_t byte = 0x80; byte >= 0x80;) {
    byte = reader.read<std::uint8_t>();
    tag = tag << 7U | (byte & 0x7FU);
  }
  return tag;
}

std::optional<Mapped> mappingOf(std::uint64_t tag) {
  constexpr std::uint64_t kFirstOffset = 26;
  constexpr std::uint64_t kFirstCorner = 82;
  const auto corner = static_cast<int>((tag - (tag < kFirstCorner ? kFirstOffset : kFirstCorner)) / 2 % 4);
  const bool is_longitude = tag % 2 == 1;
  if (tag - kFirstOffset < 8) return Mapped{cornerItem(corner, is_longitude, Item::kCornerOffsets), 2, -0.075, 0.075};
  if (tag - kFirstCorner < 8)
    return Mapped{cornerItem(corner, is_longitude), 4, is_longitude ? -180.0 : -90.0, is_longitude ? 180.0 : 90.0};
  return kLocalTags.contains(tag) ? std::optional(kLocalTags.at(tag)) : std::nullopt;
}

/// ST 1201 scales by a power of two, keeps zero exact, and sets the top bit for infinities and NaN.
std::optional<double> decodeImap(const Mapped& mapped, std::string_view bytes) {
  if (bytes.empty() || bytes.size() > 8 || static_cast<std::uint8_t>(bytes[0]) >= 0x80) return std::nullopt;
  const double step = std::ldexp(
      1, static_cast<int>(std::ceil(std::log2(mapped.most - mapped.least))) - (8 * static_cast<int>(bytes.size()) - 1));
  return step * (static_cast<double>(unsignedOf(bytes)) + std::floor(mapped.least / step));
}

std::optional<double> decodeSigned(std::string_view bytes, double unit) {
  if (bytes.empty() || bytes.size() > 8) return std::nullopt;
  const std::size_t spare = 64 - 8 * bytes.size();
  return unit * static_cast<double>(static_cast<std::int64_t>(unsignedOf(bytes) << spare) >> spare);
}

std::optional<double> valueOf(const Mapped& mapped, std::string_view bytes) {
  if (mapped.size == 0) return decodeImap(mapped, bytes);
  if (bytes.size() != mapped.size) return std::nullopt;
  const double count = std::ldexp(1, 8 * static_cast<int>(mapped.size));
  const auto stored = static_cast<double>(unsignedOf(bytes));
  if (mapped.least != -mapped.most) return mapped.least + (mapped.most - mapped.least) * stored / (count - 1);
  if (stored == count / 2) return std::nullopt;  // The marker for out of range.
  return mapped.most * (stored > count / 2 ? stored - count : stored) / (count / 2 - 1);
}

std::optional<double> decodeTime(std::string_view bytes) {
  return bytes.size() == 8 ? std::optional(static_cast<double>(unsignedOf(bytes)) / 1e6) : std::nullopt;
}

/// The checksum is the sum of all 16-bit words before the last two bytes, which hold it.
bool sumIsRight(std::string_view packet) {
  unsigned sum = 0;
  for (std::size_t i = 0; i + 2 < packet.size(); ++i)
    sum += static_cast<std::uint8_t>(packet[i]) << (i % 2 == 0 ? 8U : 0U);
  return (sum & 0xFFFFU) == unsignedOf(packet.substr(packet.size() - 2));
}

void readLocalSet(ByteReader set, KlvPacket& packet) {
  std::map<std::uint64_t, std::string_view> values;  // Sorted by tag, so that full-range tags override the older ones.
  while (!set.isEmpty()) {
    const std::uint64_t tag = readTag(set);
    values[tag] = readValue(set);
  }
  for (const auto& [tag, bytes] : values) {
    if (tag == 2) packet.items[Item::kUtc] = decodeTime(bytes);
    if (tag == 136) packet.items[Item::kLeapSeconds] = decodeSigned(bytes, 1);
    if (tag == 137) packet.items[Item::kCorrection] = decodeSigned(bytes, 1e-6);
    if (const auto other = kOtherTags.find(tag); other != kOtherTags.end()) {
      const auto& [name, size, least, most] = other->second;
      if (const auto value = valueOf({{}, size, least, most}, bytes)) packet.others.emplace_back(name, *value);
    }
    const std::optional<Mapped> mapped = mappingOf(tag);
    if (!mapped) continue;
    if (const auto value = valueOf(*mapped, bytes); value || !packet.items.contains(mapped->item))
      packet.items[mapped->item] = value;
  }
}

void readUniversalSet(ByteReader set, KlvPacket& packet) {
  while (!set.isEmpty()) {
    const std::string_view key = set.take(kKeySize);
    if (!key.starts_with(kKlvPrefix)) throw DamagedRecord();
    ByteReader value(readValue(set), std::endian::big);
    const auto known = kUniversalKeys.find(unsignedOf(key.substr(8)));
    if (known == kUniversalKeys.end()) continue;
    const std::size_t size = value.rest().size();
    const double number = size == 4   ? ByteReader(value).read<float>()
                          : size == 8 ? ByteReader(value).read<double>()
                                      : NAN;
    packet.items[known->second] = known->second == Item::kUtc ? decodeTime(value.rest())
                                  : std::abs(number) < 1e7    ? std::optional(number)
                                                              : std::nullopt;
  }
}

}  // namespace

std::string nameOf(KlvItem item) {
  constexpr std::array kNames{"time_stamp_s",
                              "time_correction_s",
                              "leap_seconds",
                              "sensor_lat_deg",
                              "sensor_lon_deg",
                              "sensor_above_sea_m",
                              "sensor_above_ellipsoid_m",
                              "sensor_above_ground_m",
                              "magnetic_heading_deg",
                              "platform_heading_deg",
                              "platform_pitch_deg",
                              "platform_roll_deg",
                              "sensor_azimuth_deg",
                              "sensor_elevation_deg",
                              "sensor_roll_deg",
                              "angle_to_north_deg",
                              "obliquity_deg",
                              "field_across_deg",
                              "field_down_deg",
                              "slant_range_m",
                              "ground_range_m",
                              "target_width_m",
                              "centre_lat_deg",
                              "centre_lon_deg",
                              "centre_above_sea_m",
                              "centre_above_ellipsoid_m"};
  static_assert(kNames.size() == static_cast<std::size_t>(Item::kCorners));
  if (item < Item::kCorners) return kNames.at(static_cast<std::size_t>(item));
  const std::size_t part = static_cast<std::size_t>(item) - kNames.size();
  return "corner_" + std::to_string(part / 2 % 4 + 1) + (part < 8 ? "" : "_offset") +
         (part % 2 == 0 ? "_lat_deg" : "_lon_deg");
}

std::optional<KlvPacket> readKlvPacket(std::string_view bytes) {
  ByteReader reader(bytes);
  const std::uint64_t kind = unsignedOf(reader.take(kKeySize).substr(8));
  if (kind != kLocalSet && kind != kUniversalSet) return std::nullopt;
  const ByteReader set(readValue(reader));
  KlvPacket packet{bytes.size() - reader.rest().size()};
  if (kind == kLocalSet) packet.sum_is_right = sumIsRight(bytes.substr(0, packet.size));
  kind == kLocalSet ? readLocalSet(set, packet) : readUniversalSet(set, packet);
  return packet;
}

}  // namespace triptych::app
