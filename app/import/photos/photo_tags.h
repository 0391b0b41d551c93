#pragma once

#include <fmt/core.h>

#include "app/flight/flight.h"
#include "app/formats/streams.h"

namespace triptych::app {

constexpr const char* kThermalKind = "thermal";

/// A position as one source gives it.
struct TaggedPosition {
  std::optional<Vector2d> lat_lon_deg;
  std::optional<double> height_m;
  std::string source;  ///< For people.
};

enum class PhotoFact { kTime, kPlace, kHeight, kAttitude, kLens };

/// What a photo's tags say.
struct PhotoTags {
  int width = 0;
  int height = 0;
  std::string fault;  ///< Why it has no size.
  std::string model;
  std::string serial;
  std::optional<double> time_s;  ///< On the camera's own clock.
  std::optional<double> zone_s;  ///< How far that clock is ahead of UTC.
  std::map<PhotoFact, std::string> sources;

  std::string kind;  ///< As `Frame::kind`.
  std::string capture_id;
  bool holds_values = false;  ///< Whether it is one band of more than eight bits.
  bool is_radiometric = false;

  std::optional<double> focal_px;  ///< In pixels of the image as stored.
  double focal_sigma_share = 0;
  std::string stated_focal;  ///< As EXIF has it, to tell one lens from another.
  nav::LensModel::Kind lens_model = nav::LensModel::Kind::kRadialTangential;
  nav::LensModel::Coefficients distortion{};
  Vector2d centre_offset_px = Vector2d::Zero();  ///< Of the principal point, from the middle of the image.
  bool is_turned = false;                        ///< By a right angle, since it was taken.
  bool is_lens_doubtful = false;                 ///< Whether it was cut in a way that the tags do not show.

  /// `judgePositions` chooses among these three, and gives the telemetry its position.
  TaggedPosition exif;
  TaggedPosition makers;
  TaggedPosition marked;             ///< In DJI's .MRK file.
  std::array<bool, 2> lacks_sign{};  ///< Whether EXIF names no hemisphere for the latitude, and for the longitude.
  Vector2d course = Vector2d::Zero();

  Telemetry telemetry;  ///< Its position's height means nothing unless `has_height`.
  bool has_height = false;
  bool is_rounded = false;  ///< Whether its position has too few digits to tell it from its neighbours'.
  Heights heights = Heights::kUnstated;
};

struct Photo {
  fs::path file;
  std::string name;  ///< Its path within its folder.
  PhotoTags tags;
};
using Photos = std::vector<Photo>;

/// Words for a message: the names of the readable photos for which `lacks` is true, or "any of the 18 photos" if it is
/// true for all. Empty if there are none.
template <typename Lacks>
std::string photosThat(const Photos& photos, const Lacks& lacks) {
  std::vector<std::string> names;
  for (const Photo& photo : photos) {
    if (photo.tags.width > 0 && lacks(photo.tags)) names.push_back(photo.name);
  }
  return names.size() > 1 && names.size() == photos.size() ? fmt::format("any of the {} photos", names.size())
                                                           : listOf(names);
}

PhotoTags readPhotoTags(const fs::path& file);

/// A band's label as a kind, which is safe in a file's name.
std::string kindNamed(const std::string& label);
/// From a receiver's sigmas north, east and down, and DJI's RtkFlag if they come with one. Receivers state about half
/// their true error, so the sigmas are doubled.
void takeAccuracy(const Vector3d& sigmas, std::optional<double> rtk_status, PhotoTags& photo);

}  // namespace triptych::app
