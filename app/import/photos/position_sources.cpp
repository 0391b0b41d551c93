#include "app/import/photos/position_sources.h"

#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

using Sequence = std::vector<Photo*>;

constexpr double kMetresPerDegree = 111e3;
constexpr double kSamePlaceDegrees = 3e-7;  // About 3 cm, which EXIF's fractions may lose.
constexpr double kSameHeight = 0.1;         // m

/// Which way the tagged courses say that one coordinate grows: 1, -1, or 0 if they do not agree.
double signByCourses(const Sequence& photos, int axis) {
  constexpr double kLeastAgreement = 0.6;
  constexpr double kLeastVotes = 1;
  double sum = 0;
  double all = 0;
  for (std::size_t i = 1; i < photos.size(); ++i) {
    const PhotoTags& before = photos[i - 1]->tags;
    const PhotoTags& now = photos[i]->tags;
    if (!before.exif.lat_lon_deg || !now.exif.lat_lon_deg || before.course.dot(now.course) < 0.8) continue;
    const Vector2d step = now.exif.lat_lon_deg->cwiseAbs() - before.exif.lat_lon_deg->cwiseAbs();
    const double vote = Vector2d(step.x(), step.y() * std::cos(radians(now.exif.lat_lon_deg->x()))).normalized()[axis] *
                        now.course[axis];
    sum += vote;
    all += std::abs(vote);
  }
  return all > kLeastVotes && std::abs(sum) > kLeastAgreement * all ? std::copysign(1, sum) : 0;
}

/// Supplies a hemisphere that EXIF leaves out, from any other source or photo, or else from the way that the track
/// runs.
void settleHemisphere(const Sequence& photos, int axis, Findings& findings) {
  std::vector<std::string> names;
  double stated = 0;
  for (const Photo* photo : photos) {
    const PhotoTags& tags = photo->tags;
    const bool lacks = tags.exif.lat_lon_deg && tags.lacks_sign.at(axis) && (*tags.exif.lat_lon_deg)[axis] > 0;
    if (lacks) names.push_back(photo->name);
    for (const TaggedPosition* source : {lacks ? &tags.makers : &tags.exif, &tags.makers, &tags.marked})
      stated += source->lat_lon_deg.value_or(Vector2d::Zero())[axis];
  }
  if (names.empty()) return;
  const double sign = stated != 0 ? std::copysign(1, stated) : signByCourses(photos, axis);
  for (Photo* photo : photos) {
    std::optional<Vector2d>& place = photo->tags.exif.lat_lon_deg;
    if (place && photo->tags.lacks_sign.at(axis) && sign < 0) (*place)[axis] = -std::abs((*place)[axis]);
  }
  const Phrase words =
      phrase("{} is missing in {}. {} is taken, {}", axis == 0 ? "GPSLatitudeRef" : "GPSLongitudeRef", listOf(names, 3),
             std::array{"South", "North", "West", "East"}.at(2 * axis + (sign < 0 ? 0 : 1)),
             stated != 0 ? "as other tags have it."
             : sign != 0 ? "as the tagged headings fit the track only so."
                         : "which may put the flight on another continent. Restore the tag.");
  stated != 0 ? findings.assume("no-hemisphere", words) : findings.warn("no-hemisphere", words);
}

/// The step to which a source's places are all rounded (degrees), or zero if that is under a metre.
double roundingOf(const std::vector<Vector2d>& places) {
  constexpr std::size_t kFewest = 4;
  for (const double step :
       {1.0 / 60, 1e-2, 1e-1 / 60, 1e-3, 1.0 / 3600, 1e-2 / 60, 1e-4, 0.1 / 3600, 1e-3 / 60, 1e-5}) {
    const auto isWhole = [&](const Vector2d& place) {
      return (place.array() - step * (place.array() / step).round()).abs().maxCoeff() < 1e-9;
    };
    if (places.size() >= kFewest && std::ranges::all_of(places, isWhole)) return step;
  }
  return 0;
}

/// Chooses between EXIF and what the maker recorded, where they differ.
class SourceJudge {
 public:
  explicit SourceJudge(const Sequence& photos) : photos_(photos) {
    std::vector<Vector2d> places;
    for (const Photo* photo : photos) {
      if (photo->tags.exif.lat_lon_deg) places.push_back(*photo->tags.exif.lat_lon_deg);
    }
    exif_step_ = roundingOf(places);
  }

  [[nodiscard]] bool placesDiffer(std::size_t i) const {
    const PhotoTags& tags = photos_[i]->tags;
    return tags.exif.lat_lon_deg && recorded(i).lat_lon_deg &&
           (*tags.exif.lat_lon_deg - *recorded(i).lat_lon_deg).lpNorm<Eigen::Infinity>() >
               kSamePlaceDegrees + exif_step_;
  }
  [[nodiscard]] bool heightsDiffer(std::size_t i) const {
    const std::optional<double> exif = photos_[i]->tags.exif.height_m;
    // EXIF may hold whole metres.
    return exif && recorded(i).height_m &&
           std::abs(*exif - *recorded(i).height_m) > (*exif == std::round(*exif) ? 1 : kSameHeight);
  }

  [[nodiscard]] const TaggedPosition& sourceOfPlace(std::size_t i) const {
    const PhotoTags& tags = photos_[i]->tags;
    const TaggedPosition& best = tags.marked.lat_lon_deg ? tags.marked : tags.makers;
    if (!placesDiffer(i)) return best.lat_lon_deg ? best : tags.exif;
    const Vector2d exif = tags.exif.lat_lon_deg.value();
    const Vector2d own = recorded(i).lat_lon_deg.value();
    const bool is_frozen = i > 0 && photos_[i - 1]->tags.exif.lat_lon_deg == exif && recorded(i - 1).lat_lon_deg != own;
    if (own.isZero()) return tags.exif;
    if (exif.isZero() || is_frozen) return best;
    const std::optional<std::size_t> near = nearestThat(
        i, [&](std::size_t other) { return photos_[other]->tags.exif.lat_lon_deg && !placesDiffer(other); });
    const Vector2d sound = near ? photos_[*near]->tags.exif.lat_lon_deg.value() : exif;
    return (exif - sound).norm() > kDecisive * (own - sound).norm() ? best : tags.exif;
  }

  [[nodiscard]] const TaggedPosition& sourceOfHeight(std::size_t i) const {
    const PhotoTags& tags = photos_[i]->tags;
    const TaggedPosition& best = tags.marked.height_m ? tags.marked : tags.makers;
    if (!heightsDiffer(i)) return tags.marked.height_m || !tags.exif.height_m ? best : tags.exif;
    const double exif = tags.exif.height_m.value();
    const double own = recorded(i).height_m.value();
    if (own == 0) return tags.exif;
    // Some cameras set EXIF's flag for a height below the sea wrongly.
    if (exif == 0 || std::abs(exif + own) < kSameHeight) return best;
    const std::optional<std::size_t> near =
        nearestThat(i, [&](std::size_t other) { return photos_[other]->tags.exif.height_m && !heightsDiffer(other); });
    const double sound = near ? photos_[*near]->tags.exif.height_m.value() : exif;
    return std::abs(exif - sound) > kDecisive * std::abs(own - sound) ? best : tags.exif;
  }

 private:
  static constexpr double kDecisive = 3;

  /// What EXIF held at first.
  [[nodiscard]] const TaggedPosition& recorded(std::size_t i) const {
    const PhotoTags& tags = photos_[i]->tags;
    return tags.makers.lat_lon_deg || !tags.marked.lat_lon_deg ? tags.makers : tags.marked;
  }

  template <typename Test>
  [[nodiscard]] std::optional<std::size_t> nearestThat(std::size_t i, const Test& test) const {
    constexpr std::size_t kReach = 3;
    for (std::size_t step = 1; step <= kReach; ++step) {
      for (const std::size_t other : {i - step, i + step}) {
        if (other < photos_.size() && test(other)) return other;
      }
    }
    return std::nullopt;
  }

  const Sequence& photos_;
  double exif_step_ = 0;
};

void chooseSources(const Sequence& photos, Findings& findings) {
  const SourceJudge judge(photos);
  std::map<std::pair<std::string, std::string>, std::vector<std::string>> disagreements;
  for (std::size_t i = 0; i < photos.size(); ++i) {
    PhotoTags& tags = photos[i]->tags;
    const TaggedPosition& place = judge.sourceOfPlace(i);
    const TaggedPosition& height = judge.sourceOfHeight(i);
    if (!place.lat_lon_deg) continue;
    tags.telemetry.position = {place.lat_lon_deg->x(), place.lat_lon_deg->y(), height.height_m.value_or(0)};
    tags.has_height = height.height_m.has_value();
    tags.sources[PhotoFact::kPlace] = place.source;
    if (tags.has_height) tags.sources[PhotoFact::kHeight] = height.source.empty() ? "EXIF" : height.source;
    if (judge.placesDiffer(i)) disagreements[{"position", place.source}].push_back(photos[i]->name);
    if (judge.heightsDiffer(i))
      disagreements[{"altitude", tags.sources[PhotoFact::kHeight]}].push_back(photos[i]->name);
  }
  for (const auto& [what, names] : disagreements) {
    const Phrase words =
        phrase("EXIF and the maker's own record disagree on the {} of {}. That of {} is used, and the other ignored.",
               what.first, listOf(names, 4), what.second);
    2 * names.size() > photos.size() ? findings.assume("tags-disagree", words) : findings.warn("tags-disagree", words);
  }
}

/// A camera that has no altitude writes zero. That is believed only among others that are near it.
void dropZeroHeights(const Sequence& photos, Findings& findings) {
  constexpr double kNearZero = 5;  // m
  std::vector<double> others;
  std::vector<Photo*> zeros;
  for (Photo* photo : photos) {
    if (!photo->tags.has_height) continue;
    const double height_m = photo->tags.telemetry.position.value().height_m;
    height_m == 0 ? zeros.push_back(photo) : others.push_back(std::abs(height_m));
  }
  if (zeros.empty() || (!others.empty() && nav::quantile(others, 0.25) < kNearZero)) return;
  std::vector<std::string> names;
  for (Photo* photo : zeros) {
    photo->tags.has_height = false;
    photo->tags.sources.erase(PhotoFact::kHeight);
    names.push_back(photo->name);
  }
  findings.warn("zero-altitudes",
                phrase("The altitude of {} is exactly 0, which stands for none, and is ignored.", listOf(names, 4)));
}

void allowForRounding(const Sequence& photos, Findings& findings) {
  std::vector<Vector2d> places;
  for (const Photo* photo : photos) {
    if (const auto& place = photo->tags.telemetry.position) places.emplace_back(place->lat_deg, place->lon_deg);
  }
  const double step_m = kMetresPerDegree * roundingOf(places);
  if (step_m == 0) return;
  for (Photo* photo : photos) {
    photo->tags.telemetry.sigma_h_m = std::hypot(photo->tags.telemetry.sigma_h_m, step_m / std::sqrt(12.0));
    photo->tags.is_rounded = step_m > 2;
  }
  if (step_m > 2)
    findings.warn("positions-rounded",
                  phrase("The positions are rounded to about {:.0f} m, which their sigmas allow for.", step_m));
}

}  // namespace

void judgePositions(Photos& photos, Findings& findings) {
  Sequence sequence;
  for (Photo& photo : photos) sequence.push_back(&photo);
  std::ranges::stable_sort(sequence, {}, [](const Photo* photo) { return photo->tags.time_s; });
  for (const int axis : {0, 1}) settleHemisphere(sequence, axis, findings);
  chooseSources(sequence, findings);
  dropZeroHeights(sequence, findings);
  allowForRounding(sequence, findings);
}

}  // namespace triptych::app
