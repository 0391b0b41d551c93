#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace triptych::app {

/// The items of a KLV packet, in either MISB standard. Angles are in degrees, lengths in metres and times in seconds.
enum class KlvItem {
  kUtc,  ///< The precision time stamp, to which the next two apply.
  kCorrection,
  kLeapSeconds,
  kLatitude,
  kLongitude,
  kAboveSea,
  kAboveEllipsoid,
  kAboveGround,
  kMagneticHeading,
  kHeading,
  kPitch,
  kRoll,  ///< The platform's.
  kAzimuth,
  kElevation,
  kSensorRoll,  ///< Relative to the platform.
  kAngleToNorth,
  kObliquity,
  kFieldAcross,
  kFieldDown,
  kRange,
  kGroundRange,
  kTargetWidth,  ///< Of the ground across the frame's centre.
  kCentreLatitude,
  kCentreLongitude,
  kCentreAboveSea,
  kCentreAboveEllipsoid,
  kCorners,  ///< First of eight items: each corner's latitude and longitude, clockwise from the top left.
  kCornerOffsets = kCorners + 8,  ///< Likewise, from the frame's centre.
};

constexpr KlvItem cornerItem(int corner, bool is_longitude, KlvItem first = KlvItem::kCorners) {
  return static_cast<KlvItem>(static_cast<int>(first) + 2 * corner + (is_longitude ? 1 : 0));
}

struct KlvPacket {
  std::size_t size = 0;  ///< In bytes, including its key.
  bool sum_is_right = true;
  std::map<KlvItem, std::optional<double>> items;      ///< Nothing for one that is marked as unknown or out of range.
  std::vector<std::pair<const char*, double>> others;  ///< By name, the numbers that navigation has no use for.
};

/// With its unit, for people.
std::string nameOf(KlvItem item);

/// How every key begins.
constexpr std::string_view kKlvPrefix = "\x06\x0E\x2B\x34";

/// The packet with which `bytes` begin, or nothing if it is of another standard. Throws `DamagedRecord`.
std::optional<KlvPacket> readKlvPacket(std::string_view bytes);

}  // namespace triptych::app
