#include "app/import/photos/photo_marks.h"

#include <regex>
#include <set>

#include "app/files/text_file.h"
#include "app/formats/dji.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

/// From names such as 100_0005_0142 and DJI_20220602143532_0191_T.
std::optional<int> numberOfPhoto(const fs::path& file) {
  static const std::regex ending(R"(_(\d{4,5})(_[A-Za-z_]{1,12})?$)");
  const std::string stem = file.stem();
  std::smatch found;
  return std::regex_search(stem, found, ending) ? std::optional(std::stoi(found[1])) : std::nullopt;
}

/// Each flight numbers its photos from 1, so the mark must also lie where the photo does. With no position, its time
/// must fit instead, in some time zone.
std::optional<double> distanceTo(const DjiMark& mark, const PhotoTags& tags) {
  constexpr double kFarthest = 20;      // m
  constexpr double kZoneStep = 900;     // s
  constexpr double kLongestApart = 25;  // s. The camera's clock may keep GPS time.
  const std::optional<Vector2d> place = tags.makers.lat_lon_deg ? tags.makers.lat_lon_deg : tags.exif.lat_lon_deg;
  const double apart_s = tags.time_s ? std::abs(std::remainder(*tags.time_s - mark.utc, kZoneStep)) : 0;
  if (!place || mark.status == 0) return apart_s < kLongestApart ? std::optional(apart_s) : std::nullopt;
  const double apart_m = nav::WorldFrame(mark.place).toPlan({place->x(), place->y(), 0}).norm();
  return apart_m < kFarthest ? std::optional(apart_m + apart_s / kZoneStep) : std::nullopt;
}

using MarksByNumber = std::multimap<int, std::pair<DjiMark, fs::path>>;

MarksByNumber marksIn(const fs::path& folder, Findings& findings, std::set<fs::path>& files) {
  std::set<fs::path> own;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (lowerCase(entry.path().extension().string()) == ".mrk" && !entry.path().filename().string().starts_with('.') &&
        entry.is_regular_file())
      own.insert(entry.path());
  }
  MarksByNumber marks;
  for (const fs::path& file : own) {
    for (const DjiMark& mark : parseDjiMarks(readText(file), file, findings))
      marks.emplace(mark.number, std::pair(mark, file));
  }
  files.merge(own);
  return marks;
}

const MarksByNumber::mapped_type* markOf(const Photo& photo, const MarksByNumber& marks) {
  const MarksByNumber::mapped_type* nearest = nullptr;
  if (marks.empty() || photo.tags.width == 0) return nearest;
  double least = INFINITY;
  for (auto [at, end] = marks.equal_range(numberOfPhoto(photo.file).value_or(-1)); at != end; ++at) {
    if (const double distance = distanceTo(at->second.first, photo.tags).value_or(INFINITY); distance < least)
      std::tie(nearest, least) = std::pair(&at->second, distance);
  }
  return nearest;
}

}  // namespace

bool takeDjiMarks(Photos& photos, Findings& findings, Account& account) {
  constexpr const char* kSource = "DJI's .MRK file";
  std::map<fs::path, MarksByNumber> by_folder;
  std::set<fs::path> unused;
  std::vector<double> shifts;
  std::vector<Photo*> unmarked;
  for (Photo& photo : photos) {
    const auto [marks, is_new] = by_folder.try_emplace(photo.file.parent_path());
    if (is_new) marks->second = marksIn(marks->first, findings, unused);
    const auto* found = markOf(photo, marks->second);
    if (found == nullptr) {
      if (photo.tags.width > 0) unmarked.push_back(&photo);
      continue;
    }
    const DjiMark& mark = found->first;
    PhotoTags& tags = photo.tags;
    unused.erase(found->second);
    if (tags.time_s) shifts.push_back(mark.utc - *tags.time_s);
    std::tie(tags.time_s, tags.sources[PhotoFact::kTime], tags.telemetry.from_antenna_ned) =
        std::tie(mark.utc, kSource, mark.camera_from_antenna_ned);
    if (mark.status == 0) continue;
    tags.marked = {Vector2d(mark.place.lat_deg, mark.place.lon_deg), mark.place.height_m, kSource};
    takeAccuracy(mark.sigmas, mark.status, tags);
  }
  for (const fs::path& file : unused) {
    account.leaveOut(file, "none of its rows fits a photo beside it");
    findings.warn(
        "marks-unused", file.string(),
        "none of its rows has the number and the place of a photo beside it. Keep the names that the camera gave.");
  }
  if (shifts.empty()) return unmarked.empty();
  std::vector<std::string> names;
  for (Photo* photo : unmarked) {
    if (photo->tags.time_s) *photo->tags.time_s += nav::median(shifts);
    names.push_back(photo->name);
  }
  if (!names.empty())
    findings.warn("marks-missing", phrase("No row of a .MRK file fits {}, which keep their own tags.", listOf(names)));
  return names.empty();
}

}  // namespace triptych::app
