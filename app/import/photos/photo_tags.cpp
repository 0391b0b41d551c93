#include "app/import/photos/photo_tags.h"

#include <climits>

#include "app/files/file_digest.h"
#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/import/photos/photo_attitude.h"
#include "app/import/photos/photo_lens.h"
#include "mosaic/global/global_mosaic.h"
#include "mosaic/image/heif.h"
#include "mosaic/image/jpeg.h"
#include "mosaic/image/radiometric.h"
#include "mosaic/image/raw_photo.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

constexpr double kRtkFixed = 50;

std::optional<double> timeOf(const PhotoMetadata& tags) {
  // Ignore anything that a camera appends after the seconds, which is not part of the EXIF format.
  constexpr std::size_t kLength = std::string_view("YYYY:MM:DD hh:mm:ss").size();
  std::string text = tags.text("DateTimeOriginal").substr(0, kLength);
  if (std::ranges::count(text, ':') == 3) text += ":00";  // Some editors leave out the seconds.
  const std::optional<double> whole = parseDateTime(text);
  if (!whole) return std::nullopt;
  return *whole + parseNumber("0." + tags.text("SubSecTimeOriginal")).value_or(0);
}

/// As it is stated, or else as the receiver's time shows it.
std::optional<double> zoneOf(const PhotoMetadata& tags, double time_s) {
  constexpr double kZoneStep = 900;  // s
  const std::string stated = tags.text("OffsetTimeOriginal");
  if (const auto utc = stated.empty() ? std::nullopt : parseDateTime("1970-01-01 00:00:00" + stated)) return -*utc;
  const auto day = parseDateTime(tags.text("GPSDateStamp") + " 00:00:00");
  const auto hours = tags.number("GPSTimeStamp");
  if (!day || !hours) return std::nullopt;
  const double ahead = time_s - (*day + 3600 * *hours + 60 * tags.number("GPSTimeStamp", 1).value_or(0) +
                                 tags.number("GPSTimeStamp", 2).value_or(0));
  return std::abs(std::remainder(ahead, kZoneStep)) < 60 ? kZoneStep * std::round(ahead / kZoneStep) : ahead;
}

/// The range is along the camera's axis, so the attitude must have been read.
void readLaserRange(const PhotoMetadata& tags, Telemetry& telemetry) {
  constexpr double kLeastDescent = 0.3;
  const double range_m = tags.number("drone-dji.LRFTargetDistance").value_or(0);
  const double descent = (telemetry.ned_from_camera * Vector3d::UnitZ()).z();
  if (tags.text("drone-dji.LRFStatus") != "Normal" || !telemetry.hasAttitude() || !(range_m > 1 && range_m < 1e5) ||
      descent < kLeastDescent)
    return;
  telemetry.height_above_target_m = range_m * descent;
  telemetry.is_ranged = true;
}

/// With its sign, if a reference gives one.
std::optional<double> coordinateOf(const PhotoMetadata& tags, const std::string& name, char negative_side) {
  const auto whole = tags.number(name);
  if (!whole) return std::nullopt;
  const double value = *whole + tags.number(name, 1).value_or(0) / 60 + tags.number(name, 2).value_or(0) / 3600;
  return lowerCase(tags.text(name + "Ref")).starts_with(negative_side) ? -std::abs(value) : value;
}

TaggedPosition taggedPosition(std::optional<double> lat_deg, std::optional<double> lon_deg,
                              std::optional<double> height_m, std::string source) {
  const bool is_place = lat_deg && lon_deg && std::abs(*lat_deg) <= 90 && std::abs(*lon_deg) <= 360;
  return {is_place ? std::optional(Vector2d(*lat_deg, *lon_deg)) : std::nullopt,
          height_m && std::abs(*height_m) < 1e5 ? height_m : std::nullopt, std::move(source)};
}

void readPositions(const PhotoMetadata& tags, PhotoTags& photo) {
  photo.telemetry.height_above_take_off_m = tags.anyOf(
      {"drone-dji.RelativeAltitude", "drone-skydio.RelativeAltitude", "sensefly.Height", "Camera.AboveGroundAltitude"});
  std::optional<double> altitude = tags.number("GPSAltitude");
  if (altitude && tags.number("GPSAltitudeRef") == 1) altitude = -std::abs(*altitude);
  photo.exif = taggedPosition(coordinateOf(tags, "GPSLatitude", 's'), coordinateOf(tags, "GPSLongitude", 'w'), altitude,
                              tags.sourceOf("GPSLatitude"));
  photo.lacks_sign = {tags.text("GPSLatitudeRef").empty(), tags.text("GPSLongitudeRef").empty()};
  photo.makers = taggedPosition(
      tags.anyOf({"drone-dji.GpsLatitude", "drone-dji.Latitude", "drone-skydio.Latitude"}),
      tags.anyOf(
          {"drone-dji.GpsLongitude", "drone-dji.GpsLongtitude", "drone-dji.Longitude", "drone-skydio.Longitude"}),
      tags.anyOf({"sensefly.AltitudeWGS84", "drone-dji.AbsoluteAltitude", "drone-skydio.AbsoluteAltitude"}),
      "the maker's XMP");
  const std::string datum = lowerCase(tags.text("Camera.VertCS"));
  if (tags.number("sensefly.AltitudeWGS84")) {
    photo.exif.height_m.reset();  // It may be above the sea.
    photo.heights = Heights::kEllipsoid;
  } else if (!lowerCase(tags.text("Make")).starts_with("autel")) {  // Autel wrongly tags its heights as ellipsoidal.
    photo.heights = datum == "ellipsoidal"                       ? Heights::kEllipsoid
                    : datum == "orthometric" || datum == "egm96" ? Heights::kSeaLevel
                                                                 : Heights::kUnstated;
  }
  const Vector3d by_rtk(tags.number("drone-dji.RtkStdLat").value_or(0), tags.number("drone-dji.RtkStdLon").value_or(0),
                        tags.number("drone-dji.RtkStdHgt").value_or(0));
  const double across = tags.number("Camera.GPSXYAccuracy").value_or(0);
  takeAccuracy({across, across, tags.number("Camera.GPSZAccuracy").value_or(0)}, std::nullopt, photo);
  takeAccuracy(by_rtk, tags.number("drone-dji.RtkFlag").value_or(kRtkFixed), photo);
}

/// North and east, from its velocity, or else its track or its nose.
Vector2d courseOf(const PhotoMetadata& tags) {
  constexpr double kSlowest = 1;  // m/s
  const Vector2d velocity(tags.number("drone-dji.FlightXSpeed").value_or(0),
                          tags.number("drone-dji.FlightYSpeed").value_or(0));
  if (velocity.norm() > kSlowest) return velocity.normalized();
  const auto heading_deg = tags.anyOf({"GPSTrack", "drone-dji.FlightYawDegree", "sensefly.Heading", "Camera.Yaw"});
  return heading_deg ? Vector2d(std::cos(radians(*heading_deg)), std::sin(radians(*heading_deg))) : Vector2d::Zero();
}

std::string sensorKindOf(const PhotoMetadata& tags, const fs::path& file, bool is_radiometric) {
  const std::string band = tags.text(tags.text("Camera.BandName").empty() ? "drone-dji.BandName" : "Camera.BandName");
  const std::string source = tags.text("drone-dji.ImageSource");
  const std::string stem = tags.text("Make") == "DJI" && source.empty() ? file.stem().string() : "";
  const std::string name = kindNamed(band);
  if (is_radiometric || source == "InfraredCamera" || stem.ends_with("_T") || name == "lwir" || name == "thermalir")
    return kThermalKind;
  if (source == "ZoomCamera" || stem.ends_with("_Z")) return "zoom";
  return band.find(',') != std::string::npos || name == "rgb" ? "" : name;
}

/// The size of the pixels that are read, which a raw file's header or a thermal picture may not share.
void readForm(const PhotoMetadata& tags, const fs::path& file, PhotoTags& photo) {
  constexpr std::string_view kDeepGreyPng("\x10\0", 2);  // Its bit depth and colour type.
  const std::string head = openingOf(file, 32);
  cv::Size size = mosaic::isRawName(file) ? mosaic::sizeOfRaw(file)
                  : mosaic::isHeif(head)  ? mosaic::sizeOfHeif(file)
                                          : tags.size;
  if (mosaic::isJpeg(head) && 1.0 * size.width * size.height <= mosaic::kMostRadiometricPixels) {
    const std::string bytes = mosaic::readImageBytes(file);
    photo.is_radiometric = mosaic::findRadiometricValues(bytes).has_value();
    if (photo.is_radiometric) size = mosaic::decodeImage(bytes, mosaic::Colour::kValues, INT_MAX).full_size;
  }
  std::tie(photo.width, photo.height) = std::pair(size.width, size.height);
  photo.holds_values = head.starts_with("\x89PNG") ? head.find(kDeepGreyPng, 24) == 24
                                                   : !mosaic::isRawName(file) && tags.number("BitsPerSample") > 8 &&
                                                         tags.number("SamplesPerPixel").value_or(1) == 1;
}

/// Roll, pitch and yaw (rad), from the tags named `before` + "Roll" + `after` and so on.
std::optional<Vector3d> anglesOf(const PhotoMetadata& tags, const std::string& before, const std::string& after,
                                 const std::string& yaw_key = "") {
  const auto pitch = tags.number(before + "Pitch" + after);
  const auto yaw = tags.number(yaw_key.empty() ? before + "Yaw" + after : yaw_key);
  if (!pitch || !yaw) return std::nullopt;
  return Vector3d(tags.number(before + "Roll" + after).value_or(0), *pitch, *yaw) * radians(1);
}

void readAttitude(const PhotoMetadata& tags, PhotoTags& photo) {
  Telemetry& telemetry = photo.telemetry;
  auto gimbal = anglesOf(tags, "drone-dji.Gimbal", "Degree");
  if (!gimbal) gimbal = anglesOf(tags, "drone-parrot.Camera", "Degree");
  if (!gimbal) gimbal = anglesOf(tags, "drone-skydio.CameraOrientationNED/", "");
  auto airframe = anglesOf(tags, "sensefly.", "Angle", "sensefly.Heading");
  if (!airframe) {
    airframe = anglesOf(tags, "Camera.", "");
    if (airframe && lowerCase(tags.text("Make")) == "sensefly") airframe->x() *= -1;
  }
  if (gimbal && !gimbal->isZero()) {  // Some models write zeros, whatever the gimbal does.
    telemetry.ned_from_camera = nav::lineOfSightRotation(*gimbal);
    telemetry.sigma_tilt = radians(2);
    photo.sources[PhotoFact::kAttitude] = tags.sourceOf("drone-dji.GimbalYawDegree") == "DJI's maker note"
                                              ? "the gimbal's angles in DJI's maker note"
                                              : "the gimbal's angles in XMP";
    telemetry.sigma_heading = radians(10);
  } else if (airframe) {
    telemetry.ned_from_camera = mappersRotation(*airframe);
    telemetry.sigma_tilt = radians(6);
    photo.sources[PhotoFact::kAttitude] = "the airframe's angles in XMP";
    telemetry.sigma_heading = radians(15);
  } else if (const auto yaw_deg = tags.number("drone-dji.FlightYawDegree"); yaw_deg && *yaw_deg != 0) {
    // The gimbal follows the airframe's yaw, but not its roll or its pitch.
    telemetry.ned_from_camera = mappersRotation({0, 0, radians(*yaw_deg)});
    telemetry.sigma_heading = radians(15);
    telemetry.is_tilt_guessed = true;
  } else {
    const double heading = tags.number("GPSImgDirection").value_or(tags.number("GPSTrack").value_or(0));
    telemetry.ned_from_camera = mappersRotation({0, 0, radians(heading)});
  }
}

}  // namespace

std::string kindNamed(const std::string& label) {
  constexpr std::size_t kLongest = 24;
  std::string name = lowerCase(label);
  std::erase_if(name,
                [](char letter) { return !(letter >= 'a' && letter <= 'z') && !(letter >= '0' && letter <= '9'); });
  const bool is_taken = std::ranges::count(mosaic::kLayerNames, name) > 0;
  return (is_taken ? "band" : "") + name.substr(0, kLongest);
}

void takeAccuracy(const Vector3d& sigmas, std::optional<double> rtk_status, PhotoTags& photo) {
  constexpr double kLeastSigma = 0.02;  // m
  constexpr double kRtkFloating = 32;
  const double across = sigmas.head<2>().maxCoeff();
  if (!(across > 0 && across < 1e3) || rtk_status.value_or(1) <= 0) return;
  photo.telemetry.sigma_h_m = std::max(2 * across, kLeastSigma);
  photo.telemetry.sigma_v_m = std::max(2 * (sigmas.z() > 0 && sigmas.z() < 1e3 ? sigmas.z() : 2 * across), kLeastSigma);
  if (rtk_status >= kRtkFloating) photo.heights = Heights::kEllipsoid;
}

PhotoTags readPhotoTags(const fs::path& file) {
  const PhotoMetadata tags(file);
  PhotoTags photo{.model = tags.text("Model"), .serial = tags.text("BodySerialNumber"), .time_s = timeOf(tags)};
  try {
    readForm(tags, file, photo);
  } catch (const mosaic::UnreadableImage& error) {
    return {.fault = error.what()};
  }
  if (photo.width <= 0 || photo.height <= 0) return {.fault = "it is damaged, or no image"};
  photo.kind = sensorKindOf(tags, file, photo.is_radiometric);
  for (const char* key : {"Camera.CaptureUUID", "MicaSense.CaptureId", "drone-dji.CaptureUUID"}) {
    if (photo.capture_id.empty()) photo.capture_id = tags.text(key);
  }
  if (photo.time_s) photo.sources[PhotoFact::kTime] = tags.sourceOf("DateTimeOriginal");
  if (photo.time_s) photo.zone_s = zoneOf(tags, *photo.time_s);
  readLensTags(tags, photo);
  readPositions(tags, photo);
  photo.course = courseOf(tags);
  readAttitude(tags, photo);
  readLaserRange(tags, photo.telemetry);
  if (photo.is_turned) photo.telemetry.sigma_heading.reset();  // No tag says which way.
  return photo;
}

}  // namespace triptych::app
