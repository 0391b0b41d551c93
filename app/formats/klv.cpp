#include <utility>

#include <fmt/core.h>

#include "app/formats/byte_reader.h"
#include "app/formats/klv_packet.h"
#include "app/formats/parsers.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

using Item = KlvItem;

struct TimedPacket {
  KlvPacket packet;
  std::optional<double> t;

  [[nodiscard]] std::optional<double> utc() const {
    return packet.items.contains(Item::kUtc) ? packet.items.at(Item::kUtc) : std::nullopt;
  }
};

/// The latest value of each item, as a packet may omit unchanged ones. Under MISB ST 0107 a value expires unless it is
/// repeated in time.
class KnownItems {
 public:
  void update(const KlvPacket& packet, double t) {
    constexpr double kLifeSeconds = 30;
    std::erase_if(items_, [&](const auto& entry) { return t - entry.second.t > kLifeSeconds; });
    for (const auto& [item, value] : packet.items) items_[item] = {t, value};
  }

  std::optional<double> operator[](Item item) const {
    return items_.contains(item) ? items_.at(item).value : std::nullopt;
  }

 private:
  struct Known {
    double t = 0;
    std::optional<double> value;
  };
  std::map<Item, Known> items_;
};

std::optional<Quaterniond> attitudeByAngles(const KnownItems& known) {
  const auto angle = [&](Item item) { return radians(known[item].value_or(0)); };
  if (known[Item::kHeading] && known[Item::kAzimuth] && known[Item::kElevation]) {
    return nav::rotationFromRpy({angle(Item::kRoll), angle(Item::kPitch), angle(Item::kHeading)}) *
           nav::lineOfSightRotation({angle(Item::kSensorRoll), angle(Item::kElevation), angle(Item::kAzimuth)});
  }
  if (!known[Item::kAngleToNorth] || !known[Item::kObliquity]) return std::nullopt;
  // By the standard, 180 degrees is forward and 270 down. Some sensors write the elevation itself.
  const double obliquity = angle(Item::kObliquity);
  return nav::lineOfSightRotation({0, obliquity > kPi / 2 ? kPi - obliquity : obliquity, angle(Item::kAngleToNorth)});
}

/// A ground point's offset north and east of the sensor (m).
std::optional<Vector2d> planOf(const nav::WorldFrame& local, const KnownItems& known, Item latitude, Item longitude) {
  constexpr double kFarthest = 200e3;  // m
  if (!known[latitude] || !known[longitude] || std::abs(*known[latitude]) > 90) return std::nullopt;
  const Vector2d plan = local.toWorld({*known[latitude], *known[longitude], 0}).head<2>();
  return plan.norm() < kFarthest ? std::optional(plan) : std::nullopt;
}

std::optional<double> heightAboveTarget(const KnownItems& known, const std::optional<Vector2d>& centre,
                                        const std::optional<Quaterniond>& attitude) {
  for (const auto& [sensor, ground] :
       {std::pair(Item::kAboveEllipsoid, Item::kCentreAboveEllipsoid), {Item::kAboveSea, Item::kCentreAboveSea}}) {
    if (centre && known[sensor] && known[ground]) return *known[sensor] - *known[ground];
  }
  const double range = known[Item::kRange].value_or(0);
  if (centre && range > centre->norm()) return std::sqrt(square(range) - centre->squaredNorm());
  if (attitude && range > 0) return range * (*attitude * Vector3d::UnitZ()).z();
  return std::nullopt;
}

/// Aims the camera by the frame centre and corner coordinates, which take precedence over the angles if given.
void aimAtGround(const nav::Geodetic& place, const KnownItems& known, Aim& aim) {
  const nav::WorldFrame local(place);
  const auto centre = planOf(local, known, Item::kCentreLatitude, Item::kCentreLongitude);
  if (const auto height = heightAboveTarget(known, centre, aim.ned_from_camera); height > 1)
    aim.height_above_target_m = height;
  if (!centre || !aim.height_above_target_m) return;
  const auto sightOf = [&](const Vector2d& plan) {
    return Vector3d(plan.x(), plan.y(), *aim.height_above_target_m).normalized();
  };
  const Vector3d sight = sightOf(*centre);
  Vector3d right = Vector3d::Zero();
  for (int corner = 0; corner < 4; ++corner) {
    const auto plan = planOf(local, known, cornerItem(corner, false), cornerItem(corner, true));
    right += (corner == 1 || corner == 2 ? 1 : -1) * sightOf(plan.value_or(Vector2d::Constant(NAN)));
  }
  if (!(right.cross(sight).norm() > 0))
    right = aim.ned_from_camera ? *aim.ned_from_camera * Vector3d::UnitX() : Vector3d::UnitZ().cross(sight);
  if (right.cross(sight).norm() < 1e-9) return;
  const Vector3d down = sight.cross(right).normalized();
  aim.ned_from_camera = Quaterniond((Matrix3d() << down.cross(sight), down, sight).finished());
}

void addPacket(double t, const KnownItems& known, Streams& streams) {
  constexpr double kPositionSigma = 5;  // m
  const auto focal = [&](Item field) {
    return known[field] > 0 ? std::optional(0.5 / std::tan(radians(*known[field]) / 2)) : std::nullopt;
  };
  Aim& aim =
      streams.aims.emplace_back(Aim{t, attitudeByAngles(known), focal(Item::kFieldAcross), focal(Item::kFieldDown)});
  if (streams.fixes.empty()) streams.heights = known[Item::kAboveEllipsoid] ? Heights::kEllipsoid : Heights::kSeaLevel;
  const auto height = known[streams.heights == Heights::kEllipsoid ? Item::kAboveEllipsoid : Item::kAboveSea];
  if (!known[Item::kLatitude] || !known[Item::kLongitude] || !height || std::abs(*known[Item::kLatitude]) > 90) return;
  streams.fixes.push_back(
      {t, {*known[Item::kLatitude], *known[Item::kLongitude], *height}, kPositionSigma, kPositionSigma});
  aimAtGround(streams.fixes.back().position, known, aim);
}

std::vector<TimedPacket> readPackets(std::string_view bytes, const std::string& file, const KlvOptions& options,
                                     Findings& findings) {
  std::vector<TimedPacket> packets;
  Losses damaged;
  Losses wrong_sums;
  for (std::size_t at = bytes.find(kKlvPrefix), step = 1; at != std::string_view::npos;
       at = bytes.find(kKlvPrefix, at + std::exchange(step, 1))) {
    try {
      std::optional<KlvPacket> packet = readKlvPacket(bytes.substr(at));
      if (packet && options.checks_sums && !packet->sum_is_right) {
        wrong_sums.add(at);
      } else if (packet) {
        step = packet->size;
        const auto later = options.video_times.upper_bound(at);
        packets.push_back({std::move(*packet), later == options.video_times.begin()
                                                   ? std::nullopt
                                                   : std::optional(std::prev(later)->second)});
      }
    } catch (const DamagedRecord&) {
      damaged.add(at);
    }
  }
  if (packets.empty() && wrong_sums.count() > 0)
    throw InputError(kChecksumsWrong, file,
                     phrase("the checksum is wrong in every one of its {}, as when an encoder sums them its own way",
                            countOf(wrong_sums.count(), "KLV packet")),
                     "If the file is sound, give --ignore-checksums");
  damaged.report(findings, file, "of KLV as damaged", "byte");
  wrong_sums.report(findings, file, "of KLV for a wrong checksum", "byte");
  return packets;
}

}  // namespace

Streams parseKlv(std::string_view bytes, const std::string& file, const KlvOptions& options) {
  Streams streams;
  const std::vector<TimedPacket> packets = readPackets(bytes, file, options, streams.findings);
  std::vector<double> zeros;
  for (const TimedPacket& timed : packets) {
    if (timed.utc()) zeros.push_back(timed.t ? *timed.utc() - *timed.t : 0);
  }
  // Some encoders write the same timestamp in every packet, which is useless as a clock.
  const bool has_clock = !zeros.empty() && nav::quantile(zeros, 0.9) - nav::quantile(zeros, 0.1) < 1;
  if (has_clock) streams.utc_at_zero = nav::median(zeros);
  KnownItems known;
  for (const TimedPacket& timed : packets) {
    const bool uses_own = has_clock && timed.utc() && (!timed.t || options.times_are_rough);
    if (!uses_own && !timed.t) continue;
    const double t = uses_own ? *timed.utc() - *streams.utc_at_zero : *timed.t;
    known.update(timed.packet, t);
    if (!streams.aims.empty() && streams.aims.back().t == t) {  // Merge packets with the same time.
      streams.aims.pop_back();
      if (!streams.fixes.empty() && streams.fixes.back().t == t) streams.fixes.pop_back();
    }
    addPacket(t, known, streams);
  }
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
