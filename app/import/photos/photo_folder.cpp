#include "app/import/photos/photo_folder.h"

#include <map>
#include <utility>

#include <fmt/core.h>

#include "app/import/photos/photo_files.h"
#include "app/import/photos/photo_tags.h"
#include "app/import/photos/pose_table.h"
#include "app/import/photos/sorties.h"
#include "nav/geometry/statistics.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

struct Photo {
  fs::path file;
  std::string name;
  PhotoTags tags;  ///< With no size, if the file could not be read.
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

/// A photo with no time follows the one before it by name.
void orderByTime(Photos& photos, Findings& findings) {
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return !tags.time_s; }); !names.empty())
    findings.assume(
        kNoTimeTags,
        phrase("No time is tagged in {}, so each follows the one before it by name, a second later.", names));
  const auto timed = std::ranges::find_if(photos, [](const Photo& photo) { return photo.tags.time_s.has_value(); });
  double previous = timed == photos.end() ? 0 : *timed->tags.time_s - static_cast<double>(timed - photos.begin()) - 1;
  for (Photo& photo : photos) previous = photo.tags.time_s.emplace(photo.tags.time_s.value_or(previous + 1));
  std::ranges::stable_sort(photos, {}, [](const Photo& photo) { return *photo.tags.time_s; });
}

/// Drops outlying positions. A GNSS receiver with no fix writes 0, 0, or its last known position.
void dropStrayPositions(Photos& photos, Findings& findings) {
  constexpr double kLeastStrayDistance = 2000;  // m
  constexpr double kStraySpacings = 50;
  const nav::WorldFrame earth;
  std::vector<Photo*> placed;
  std::vector<Vector3d> points;
  for (Photo& photo : photos) {
    if (!photo.tags.telemetry.position) continue;
    placed.push_back(&photo);
    points.push_back(
        earth.toWorld({photo.tags.telemetry.position->lat_deg, photo.tags.telemetry.position->lon_deg, 0}));
  }
  if (placed.empty()) return;
  std::vector<double> nearest(points.size(), std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = 0; j < points.size(); ++j) {
      if (i != j) nearest[i] = std::min(nearest[i], (points[i] - points[j]).norm());
    }
  }
  const double limit = std::max(kLeastStrayDistance, kStraySpacings * nav::median(nearest));
  std::vector<std::string> strays;
  for (std::size_t i = 0; i < points.size(); ++i) {
    if (nearest[i] <= limit && points[i].norm() > 1e-3) continue;
    strays.push_back(placed[i]->name);
    placed[i]->tags.telemetry.position.reset();
  }
  if (!strays.empty())
    findings.warn("stray-positions",
                  phrase("The position of {} is 0, 0 or far from all others, and is ignored.", listOf(strays)));
}

/// A missing height takes the median of the others, with a large sigma, rather than zero.
void fillMissingHeights(Photos& photos, Findings& findings) {
  const auto lacks = [](const PhotoTags& tags) { return tags.telemetry.position && !tags.has_height; };
  const std::string names = photosThat(photos, lacks);
  if (names.empty()) return;
  std::vector<double> known;
  for (const Photo& photo : photos) {
    if (photo.tags.telemetry.position && photo.tags.has_height)
      known.push_back(photo.tags.telemetry.position->height_m);
  }
  const std::optional<double> typical = known.empty() ? std::nullopt : std::optional(nav::median(known));
  for (Photo& photo : photos) {
    Telemetry& telemetry = photo.tags.telemetry;
    if (!lacks(photo.tags)) continue;
    telemetry.position->height_m = typical.value_or(telemetry.height_above_take_off_m.value_or(kDefaultFlyingHeight));
    if (typical || !telemetry.height_above_take_off_m) telemetry.sigma_v_m = 30;
  }
  findings.warn(kNoAltitudeTags,
                phrase("No altitude is tagged in {}{}", names,
                       typical ? ". The other photos' is taken, and the images refine it."
                               : ". Heights are relative only, unless --dtm gives a terrain model to stand them on."));
}

void noteMissingTags(const Photos& photos, Findings& findings) {
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return !tags.telemetry.position; });
      !names.empty())
    findings.warn(kNoPositionTags, phrase("No position is tagged in {}. Only the images can place them.", names));
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return !tags.focal_px; }); !names.empty())
    findings.warn(kNoFocalLength, phrase("No focal length is tagged in {}. A typical one is taken and refined; heights "
                                         "may be off in scale. Give --focal or --camera.",
                                         names));
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return !tags.telemetry.hasAttitude(); });
      !names.empty())
    findings.assume(kNoAttitudeTags,
                    phrase("No attitude is tagged in {}, so the camera is first taken to look down.", names));
}

/// A receiver that has lost its fix repeats its last position exactly, which no sound one does for seconds on end. The
/// bands of one capture share a time, and a flight that never moves may be tagged by hand, so those are left alone.
void dropFrozenPositions(Photos& photos, Findings& findings) {
  constexpr double kLeastInterval = 1.5;  // s
  constexpr std::size_t kFewestPlaces = 3;
  std::vector<Photo*> frozen;
  std::size_t places = 0;
  const PhotoTags* fresh = nullptr;
  for (Photo& photo : photos) {
    const std::optional<nav::Geodetic>& place = photo.tags.telemetry.position;
    if (!place) continue;
    if (fresh == nullptr || place->lat_deg != fresh->telemetry.position->lat_deg ||
        place->lon_deg != fresh->telemetry.position->lon_deg) {
      fresh = &photo.tags;
      ++places;
    } else if (*photo.tags.time_s - *fresh->time_s > kLeastInterval) {
      frozen.push_back(&photo);
    }
  }
  if (places < kFewestPlaces || frozen.empty()) return;
  std::vector<std::string> names;
  for (Photo* photo : frozen) {
    photo->tags.telemetry.position.reset();
    names.push_back(photo->name);
  }
  findings.warn("positions-frozen",
                phrase("The position repeats exactly in {}, as a frozen receiver's does, and is left out: {}.",
                       countOf(names.size(), "photo"), listOf(names)));
}

/// One calibration for each model, size and zoom.
class LensTable {
 public:
  int indexOf(const PhotoTags& tags) {
    constexpr double kFisheyeFocalShare = 0.45;  // Focal length over the longer side, for a 127 degree view.
    const double focal_px = tags.focal_px.value_or(
        (tags.lens_model == nav::LensModel::Kind::kEquidistant ? kFisheyeFocalShare : kDefaultFocalShare) *
        std::max(tags.width, tags.height));
    const auto [entry, is_new] = indices_.try_emplace(
        {tags.model + tags.serial, tags.width, tags.height, std::lround(focal_px)}, static_cast<int>(lenses.size()));
    nav::Camera camera = nav::Camera::ideal(tags.width, tags.height, focal_px);
    camera.model = tags.lens_model;
    camera.distortion = tags.distortion;
    camera.cx += tags.centre_offset_px.x();
    camera.cy += tags.centre_offset_px.y();
    if (is_new) lenses.push_back({camera, camera, tags.focal_px ? tags.focal_sigma_share : nav::kUnknownFocalSigma});
    return entry->second;
  }

  std::vector<nav::Lens> lenses;

 private:
  std::map<std::tuple<std::string, int, int, long>, int> indices_;
};

Photos readPhotos(std::vector<fs::path> files, const fs::path& folder, Findings& findings) {
  for (const fs::path& file : files) ReadWatch::note(file);
  dropCopies(files, folder, findings);
  Photos photos;
  std::vector<std::string> unreadable;
  for (const fs::path& file : files) {
    photos.push_back({file, file.lexically_relative(folder), readPhotoTags(file).value_or(PhotoTags())});
    if (photos.back().tags.width == 0) unreadable.push_back(photos.back().name);
  }
  if (unreadable.size() == photos.size())
    throw InputError("no-readable-images", folder.string(), "none of its images can be read",
                     "Copy them from the camera again");
  if (!unreadable.empty())
    findings.warn("tags-unreadable", phrase("Neither size nor tags can be read from {}.", listOf(unreadable)));
  return photos;
}

Flight flightOf(Photos photos, Findings findings) {
  Flight flight{.findings = std::move(findings)};
  const bool has_times = std::ranges::any_of(photos, [](const Photo& photo) { return photo.tags.time_s.has_value(); });
  orderByTime(photos, flight.findings);
  constexpr double kLeastDate = 1e8;  // s. A pose table may count from its own start.
  if (has_times && photos.front().tags.time_s > kLeastDate) flight.utc_at_zero = photos.front().tags.time_s;
  noteMissingTags(photos, flight.findings);
  dropStrayPositions(photos, flight.findings);
  if (has_times) dropFrozenPositions(photos, flight.findings);
  fillMissingHeights(photos, flight.findings);

  LensTable table;
  std::vector<std::string> cameras;
  for (const auto& [file, name, tags] : photos) {
    flight.frames.push_back({.t = *tags.time_s - *photos.front().tags.time_s,
                             .file = file,
                             .name = name,
                             .lens = tags.width > 0 ? table.indexOf(tags) : 0,
                             .telemetry = tags.telemetry});
    cameras.push_back(tags.model + tags.serial);
    flight.heights_may_be_above_sea |= tags.telemetry.position && !tags.height_is_ellipsoidal;
  }
  flight.lenses = table.lenses;
  if (has_times) partIntoSorties(cameras, flight);
  if (flight.heights_may_be_above_sea) flight.findings.assume(kNoAltitudeDatum, kAltitudesHaveNoDatum);
  return flight;
}

}  // namespace

bool isPhotoFolder(const fs::path& folder) {
  return !findPhotos(folder).empty();
}

Flight readPhotoFolder(const fs::path& folder) {
  Findings findings;
  Photos photos = readPhotos(findPhotos(folder), folder, findings);
  return flightOf(std::move(photos), std::move(findings));
}

Flight readPosedFrames(const fs::path& folder, const Settings& settings, const std::optional<TableLayout>& declared) {
  Findings findings;
  const PoseTable table = readPoseTable(settings, declared, folder, findings);
  std::vector<fs::path> files = findPhotos(folder);
  std::erase_if(files, [&](const fs::path& file) { return !table.keeps_others && !table.poses.contains(file); });
  Photos photos = readPhotos(std::move(files), folder, findings);
  for (Photo& photo : photos) {
    if (!table.poses.contains(photo.file)) continue;
    const auto& [listed, has_height, time_s] = table.poses.at(photo.file);
    if (!photo.tags.time_s) photo.tags.time_s = time_s;
    const Telemetry tagged = std::exchange(photo.tags.telemetry, listed);
    Telemetry& telemetry = photo.tags.telemetry;
    if (!listed.sigma_heading)
      std::tie(telemetry.ned_from_camera, telemetry.sigma_tilt, telemetry.sigma_heading, telemetry.is_tilt_guessed,
               telemetry.height_above_take_off_m) =
          std::tie(tagged.ned_from_camera, tagged.sigma_tilt, tagged.sigma_heading, tagged.is_tilt_guessed,
                   tagged.height_above_take_off_m);
    if (has_height)
      std::tie(photo.tags.has_height, photo.tags.height_is_ellipsoidal) = std::pair(true, table.heights_have_datum);
    if (!has_height && photo.tags.has_height) telemetry.position->height_m = tagged.position->height_m;
  }
  Flight flight = flightOf(std::move(photos), std::move(findings));
  flight.heights_are_surveyed = table.heights_have_datum;
  return flight;
}

}  // namespace triptych::app
