#include "app/import/photos/photo_folder.h"

#include <map>
#include <utility>

#include <fmt/format.h>

#include "app/import/photos/photo_copies.h"
#include "app/import/photos/photo_files.h"
#include "app/import/photos/photo_marks.h"
#include "app/import/photos/photo_tags.h"
#include "app/import/photos/pose_table.h"
#include "app/import/photos/position_checks.h"
#include "app/import/photos/position_sources.h"
#include "app/import/photos/sensor_kinds.h"
#include "app/import/photos/sorties.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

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

/// One calibration for each sensor, size, zoom and crop.
class LensTable {
 public:
  int indexOf(const PhotoTags& tags) {
    constexpr double kFisheyeFocalShare = 0.45;  // Focal length over the longer side, for a 127 degree view.
    const double focal_px = tags.focal_px.value_or(
        (tags.lens_model == nav::LensModel::Kind::kEquidistant ? kFisheyeFocalShare : kDefaultFocalShare) *
        std::max(tags.width, tags.height));
    const auto [entry, is_new] = indices_.try_emplace({tags.model + tags.serial + tags.kind, tags.width, tags.height,
                                                       std::lround(focal_px), std::lround(tags.centre_offset_px.sum())},
                                                      static_cast<int>(lenses.size()));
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
  std::map<std::tuple<std::string, int, int, long, long>, int> indices_;
};

/// Says which source each fact is taken from.
void noteSources(const Photos& photos, Findings& findings) {
  constexpr std::array kFacts{"times", "positions", "altitudes", "attitudes", "lenses"};
  std::map<PhotoFact, std::map<std::string, std::size_t>> counts;
  for (const Photo& photo : photos) {
    for (const auto& [fact, source] : photo.tags.sources) ++counts[fact][source];
  }
  std::vector<std::string> clauses;
  for (const auto& [fact, by_source] : counts) {
    std::vector<std::string> sources;
    for (const auto& [source, count] : by_source)
      sources.push_back(by_source.size() > 1 ? fmt::format("{} ({})", source, count) : source);
    clauses.push_back(fmt::format("{} from {}", kFacts.at(static_cast<std::size_t>(fact)), fmt::join(sources, " or ")));
  }
  if (!clauses.empty()) findings.assume("tag-sources", phrase("The photos give their {}.", listOf(clauses)));
}

void notePictures(const Photos& photos, Findings& findings) {
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return tags.is_lens_doubtful; });
      !names.empty())
    findings.warn(
        "photos-cropped",
        phrase("Cropping is not recorded in {}, though the shape is not that of the tags. So their calibration is only "
               "a guess, which the images refine. Give the camera's own files, or --camera.",
               names));
  if (const auto names = photosThat(photos, [](const PhotoTags& tags) { return tags.is_turned; }); !names.empty())
    findings.assume(
        "photos-turned",
        phrase("No tag says which way the picture was turned in {}, so the images give the attitude.", names));
  if (std::ranges::any_of(photos, [](const Photo& photo) { return photo.tags.is_radiometric; }))
    findings.assume("radiometric-values",
                    "The thermal photos give their sensor's raw counts, and not their palette. The counts rise with "
                    "the temperature, but they are not degrees.");
  if (const auto names = photosThat(photos,
                                    [](const PhotoTags& tags) {
                                      return tags.kind == kThermalKind && !tags.is_radiometric && !tags.holds_values;
                                    });
      !names.empty())
    findings.warn("palette-only", phrase("No raw values are found in {}. The colours are a palette's, which may change "
                                         "from photo to photo, and are not temperatures.",
                                         names));
}

/// Some thermal frames carry the focal length of the colour camera beside them.
void doubtBorrowedLenses(Photos& photos) {
  const auto colour =
      std::ranges::find_if(photos, [](const Photo& photo) { return photo.tags.kind.empty() && photo.tags.focal_px; });
  for (Photo& photo : colour == photos.end() ? std::span<Photo>() : std::span(photos)) {
    if (photo.tags.kind == kThermalKind && !photo.tags.stated_focal.empty() &&
        photo.tags.stated_focal == colour->tags.stated_focal)
      photo.tags.focal_sigma_share = nav::kUnknownFocalSigma;
  }
}

/// Fills in the flight's findings and its account.
Photos readPhotos(std::vector<fs::path> files, const fs::path& folder, bool drops_copies, Flight& flight) {
  Findings& findings = flight.findings;
  for (const fs::path& file : files) ReadWatch::note(file);
  dropCopies(files, folder, findings, flight.account);
  Photos photos;
  std::vector<std::string> unreadable;
  for (const fs::path& file : files) {
    const Photo& photo = photos.emplace_back(Photo{file, file.lexically_relative(folder), readPhotoTags(file)});
    if (photo.tags.width > 0) continue;
    unreadable.push_back(photo.name);
    flight.account.leaveOut(file, photo.tags.fault);
  }
  if (unreadable.size() == photos.size())
    throw InputError("no-readable-images", folder.string(),
                     phrase("none of its {} can be read. Of {}, {}", countOf(photos.size(), "image"), photos[0].name,
                            photos[0].tags.fault),
                     "Copy them from the camera again, or convert them to JPEG or TIFF");
  if (!unreadable.empty())
    findings.warn("tags-unreadable", phrase("Neither size nor tags can be read from {}.", listOf(unreadable)));
  nameUnlabelledKinds(photos);
  if (drops_copies) dropResavedCopies(photos, findings, flight.account);
  doubtBorrowedLenses(photos);
  flight.has_exact_times = takeDjiMarks(photos, findings, flight.account);
  return photos;
}

Flight flightOf(Photos photos, Flight flight) {
  noteSources(photos, flight.findings);
  notePictures(photos, flight.findings);
  const bool has_times = std::ranges::any_of(photos, [](const Photo& photo) { return photo.tags.time_s.has_value(); });
  orderByTime(photos, flight.findings);
  constexpr double kLeastDate = 1e8;  // s. A pose table may count from its own start.
  if (has_times && photos.front().tags.time_s > kLeastDate) flight.utc_at_zero = photos.front().tags.time_s;
  flight.zone_s = flight.has_exact_times ? 0 : photos.front().tags.zone_s;
  noteMissingTags(photos, flight.findings);
  checkPositions(photos, has_times, flight.findings);

  LensTable table;
  std::vector<std::string> cameras;
  for (const auto& [file, name, tags] : photos) {
    flight.frames.push_back({.t = *tags.time_s - *photos.front().tags.time_s,
                             .file = file,
                             .name = name,
                             .lens = tags.width > 0 ? table.indexOf(tags) : 0,
                             .telemetry = tags.telemetry,
                             .kind = tags.kind});
    if (auto& place = flight.frames.back().telemetry.position; place && tags.heights == Heights::kSeaLevel)
      place->height_m += terrain::geoidHeight(*place);
    cameras.push_back(tags.model + tags.serial);
    flight.heights_may_be_above_sea |= tags.telemetry.position && tags.heights == Heights::kUnstated;
  }
  flight.lenses = table.lenses;
  if (has_times) groupCaptures(photos, flight);
  if (has_times) partIntoSorties(cameras, flight);
  if (flight.heights_may_be_above_sea) flight.findings.assume(kNoAltitudeDatum, kAltitudesHaveNoDatum);
  return flight;
}

}  // namespace

bool isPhotoFolder(const fs::path& folder) {
  return !findPhotos(folder).empty();
}

Flight readPhotoFolder(const fs::path& folder) {
  Flight flight;
  Photos photos = readPhotos(findPhotos(folder), folder, true, flight);
  judgePositions(photos, flight.findings);
  return flightOf(std::move(photos), std::move(flight));
}

Flight readPosedFrames(const fs::path& folder, const Settings& settings, const std::optional<TableLayout>& declared) {
  Flight flight;
  const PoseTable table = readPoseTable(settings, declared, folder, flight.findings);
  std::vector<fs::path> files = findPhotos(folder);
  std::erase_if(files, [&](const fs::path& file) { return !table.keeps_others && !table.poses.contains(file); });
  Photos photos = readPhotos(std::move(files), folder, false, flight);
  Findings of_replaced_tags;
  judgePositions(photos, table.poses.size() < photos.size() ? flight.findings : of_replaced_tags);
  for (Photo& photo : photos) {
    if (!table.poses.contains(photo.file)) continue;
    const auto& [listed, has_height, time_s] = table.poses.at(photo.file);
    if (!photo.tags.time_s) photo.tags.time_s = time_s;
    photo.tags.is_rounded = false;
    photo.tags.sources[PhotoFact::kPlace] = settings.poses.filename();
    if (has_height) photo.tags.sources[PhotoFact::kHeight] = settings.poses.filename();
    if (listed.sigma_heading) photo.tags.sources[PhotoFact::kAttitude] = settings.poses.filename();
    const Telemetry tagged = std::exchange(photo.tags.telemetry, listed);
    Telemetry& telemetry = photo.tags.telemetry;
    if (!listed.sigma_heading)
      std::tie(telemetry.ned_from_camera, telemetry.sigma_tilt, telemetry.sigma_heading, telemetry.is_tilt_guessed,
               telemetry.height_above_take_off_m) =
          std::tie(tagged.ned_from_camera, tagged.sigma_tilt, tagged.sigma_heading, tagged.is_tilt_guessed,
                   tagged.height_above_take_off_m);
    if (has_height)
      std::tie(photo.tags.has_height, photo.tags.heights) =
          std::pair(true, table.heights_have_datum ? Heights::kEllipsoid : Heights::kUnstated);
    if (!has_height && photo.tags.has_height) telemetry.position->height_m = tagged.position->height_m;
  }
  flight.heights_are_surveyed = table.heights_have_datum;
  return flightOf(std::move(photos), std::move(flight));
}

}  // namespace triptych::app
