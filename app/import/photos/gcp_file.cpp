#include "app/import/photos/gcp_file.h"

#include <regex>

#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"
#include "terrain/reference/height_conversion.h"
#include "terrain/surface/height_field.h"

namespace triptych::app {
namespace {

constexpr const char* kRowForm =
    "Write x, y, z, the pixel's x and y, the image and the point's name; or only x, y, z and the name";

/// Splits a tab-separated row at its tabs, so that names may hold spaces, and any other row at any blank.
std::vector<std::string> gcpFieldsOf(const std::string& line) {
  std::vector<std::string> words;
  const bool has_tabs =
      line.find(' ') > line.find('\t') && (std::ranges::count(line, '\t') >= 5 || std::ranges::count(line, '\t') == 3);
  for (const std::string_view word : split(line, has_tabs ? "\t" : " \t\v\f")) {
    if (!trimmed(word).empty()) words.emplace_back(trimmed(word));
  }
  return words;
}

class GcpReader {
 public:
  GcpReader(const Settings& settings, const Flight& flight, Findings& findings)
      : settings_(settings), flight_(flight), findings_(findings) {
    for (int frame = 0; frame < std::ssize(flight.frames); ++frame)
      frames_.emplace(lowerCase(flight.frames[frame].file.filename().string()), frame);
  }

  std::vector<SurveyedPoint> read() {
    const std::string text = readText(settings_.gcp);
    std::size_t number = 0;
    for (const std::string_view row : split(text, "\n")) {
      place_ = lineOf(settings_.gcp, ++number);
      const std::string line(trimmed(row));
      if (line.empty() || line.starts_with('#')) continue;
      crs_ ? readRow(gcpFieldsOf(line)) : readHeader(line);
    }
    if (points_.empty())
      throw InputError("empty-list", settings_.gcp.string(), "it lists no point",
                       "Give a coordinate system on the first line, then a row for each mark");
    if (!strangers_.empty())
      findings_.warn("control-images-missing",
                     phrase("{} marks images that the flight lacks: {}.", settings_.gcp.filename().string(),
                            listOf({strangers_.begin(), strangers_.end()}, 4)));
    return std::move(points_);
  }

 private:
  void readHeader(const std::string& line) {
    if (parseNumber(gcpFieldsOf(line).front()))
      throw InputError("no-crs", place_, "the first line must name the coordinate system",
                       "Add one, such as EPSG:4326 or WGS84 UTM 33N");
    crs_ = crsOfHeader(line, place_);
    datum_ = settings_.gcp_heights.empty() ? crs_->heights()
                                           : terrain::parseHeightDatum(settings_.gcp_heights, "--gcp-heights");
    if (!datum_)
      findings_.assume(
          "control-datum-assumed",
          "The control's heights name no datum, and are taken as above the ellipsoid. If they are above sea level, set "
          "--gcp-heights.");

    if (!crs_->isGeographic()) metres_per_unit_ = crs_->metresPerUnit(0).x();
    if (metres_per_unit_ != 1)
      findings_.assume("control-unit-assumed",
                       "The control's heights are taken in the unit of its x and y, which is not the metre.");
  }

  [[nodiscard]] double numberOf(const std::string& word) const {
    if (const auto number = parseNumber(word)) return *number;
    throw InputError("not-a-number", place_, phrase("\"{}\" is not a number with a decimal point", word), kRowForm);
  }

  [[nodiscard]] SurveyedPoint pointOf(const std::vector<std::string>& words) {
    const bool has_height = lowerCase(words[2]) != "nan";
    std::optional<nav::Geodetic> place = crs_->toGeodetic({numberOf(words[0]), numberOf(words[1])});
    if (!place || std::abs(place->lat_deg) > 90)
      throw InputError("outside-crs", place_, phrase("the point lies outside {}", crs_->name()),
                       "Give east or longitude first, in the first line's system");
    checkNearFlight(*place);
    if (has_height && !heights_)
      heights_.emplace(datum_.value_or(terrain::HeightDatum::kEllipsoid), settings_.geoid, *place, settings_.gcp,
                       "--gcp-heights", findings_);
    if (has_height) place->height_m = metres_per_unit_ * numberOf(words[2]) + heights_->separationAt(*place);
    if (place->height_m < terrain::kLowestLand || place->height_m > terrain::kHighestLand)
      throw InputError("impossible-height", place_, phrase("no ground lies at {}", words[2]),
                       "Give its height, or NaN if that is unknown");
    return {words.size() == 4  ? words[3]
            : words.size() > 6 ? words[6]
                               : "",
            *place, has_height, has_height ? heights_->sigma() : 0};
  }

  void checkNearFlight(const nav::Geodetic& place) const {
    constexpr double kFarthest = 50e3;  // m
    const nav::WorldFrame world(place);
    double nearest = std::numeric_limits<double>::infinity();
    for (std::size_t i = 0; i < track_.size(); i += 1 + track_.size() / 1000)
      nearest = std::min(nearest, world.toWorld(track_[i].position).norm());
    if (track_.empty() && !points_.empty() && !flight_.hasImu())
      nearest = world.toWorld(points_.front().place).norm() / 10;
    if (std::isfinite(nearest) && nearest > kFarthest)
      throw InputError("control-far-away", place_,
                       phrase("the point lies far from the {}", std::string(track_.empty() ? "first" : "flight")),
                       "Check the first line's system, and that east or longitude comes first");
  }

  /// Finds or adds the point. Rows with the same coordinates belong to one point.
  SurveyedPoint& known(SurveyedPoint point) {
    for (SurveyedPoint& other : points_) {
      if (nav::WorldFrame(other.place).toWorld(point.place).norm() < 1e-3) return other;
      if (other.name == point.name)
        throw InputError("point-twice", place_, phrase("{} has another place on an earlier line", point.name),
                         "Mend one, or rename it");
    }
    for (std::size_t number = points_.size() + 1; point.name.empty(); ++number) {
      const std::string name = fmt::format("GCP-{}", number);
      if (std::ranges::count(points_, name, &SurveyedPoint::name) == 0) point.name = name;
    }
    point.is_check = point.isNamedCheck();
    return points_.emplace_back(std::move(point));
  }

  [[nodiscard]] std::optional<int> frameNamed(std::string name) const {
    std::ranges::replace(name, '\\', '/');
    const auto [first, end] = frames_.equal_range(lowerCase(fs::path(name).filename().string()));
    if (first == end) return std::nullopt;
    for (auto at = first; at != end; ++at) {
      if (std::next(first) == end || flight_.frames[at->second].name == name) return at->second;
    }
    throw InputError("image-name-ambiguous", place_, phrase("several frames are named {}", name),
                     phrase("Give its path, such as {}", flight_.frames[first->second].name));
  }

  void readRow(const std::vector<std::string>& words) {
    constexpr std::size_t kMostPoints = 1000;
    if (words.size() != 4 && words.size() < 6)
      throw InputError("row-too-short", place_, phrase("the row has {}", countOf(words.size(), "value")), kRowForm);
    SurveyedPoint& point = known(pointOf(words));
    if (points_.size() > kMostPoints)
      throw InputError("past-limit", place_, phrase("there are over {} points", kMostPoints),
                       "Keep those of this flight");
    if (words.size() == 4) return;
    const Vector2d pixel(numberOf(words[3]), numberOf(words[4]));
    const std::optional<int> frame = frameNamed(words[5]);
    if (!frame) return void(strangers_.insert(words[5]));
    const nav::Camera& camera = flight_.cameraOf(*frame);
    if (!camera.contains(pixel, 1))
      throw InputError("mark-outside-frame", place_, phrase("the mark lies outside {}", words[5]),
                       phrase("Give pixels within its {} by {}", camera.width, camera.height));
    if (point.marks.try_emplace(*frame, pixel).first->second != pixel)
      throw InputError("mark-twice", place_, phrase("{} is marked twice in {}", point.name, words[5]),
                       "Delete one of the rows");
  }

  const Settings& settings_;
  const Flight& flight_;
  Findings& findings_;
  nav::Trajectory track_ = flight_.recordedTrack();
  std::multimap<std::string, int> frames_;  ///< By their files' names, in lower case.
  std::string place_;
  std::optional<terrain::Crs> crs_;
  std::optional<terrain::HeightDatum> datum_;
  std::optional<terrain::HeightConversion> heights_;
  double metres_per_unit_ = 1;
  std::vector<SurveyedPoint> points_;
  std::set<std::string> strangers_;
};

SurveyedPoint& pointNamed(std::vector<SurveyedPoint>& points, const std::string& name, const char* option) {
  if (const auto found = std::ranges::find(points, name, &SurveyedPoint::name); found != points.end()) return *found;
  std::vector<std::string> names;
  std::ranges::transform(points, std::back_inserter(names), &SurveyedPoint::name);
  throw InputError("no-such-point", option, phrase("there is no ground point named \"{}\"", name),
                   names.empty() ? "Give their file with --gcp" : "Give one of " + listOf(names));
}

}  // namespace

std::vector<SurveyedPoint> readGroundPoints(const Settings& settings, const Flight& flight, Findings& findings) {
  std::vector<SurveyedPoint> points;
  if (!settings.gcp.empty()) points = GcpReader(settings, flight, findings).read();
  for (const std::string& name : settings.check_points) pointNamed(points, name, "--check").is_check = true;
  for (const std::string& text : settings.marks) {
    const auto [name, frame, pixel] = parseControlMark(text, "--mark");
    mosaic::MarkedPoint& marks = pointNamed(points, name, "--mark").marks;
    if (frame >= std::ssize(flight.frames) || (pixel && !flight.cameraOf(frame).contains(*pixel, 1)))
      throw InputError("mark-outside-frame", "--mark", phrase("{} lies outside the flight's frames", text),
                       "Give a frame from 0 on, and a pixel within it");
    pixel ? void(marks[frame] = *pixel) : void(marks.erase(frame));
  }
  return points;
}

terrain::Crs crsOfHeader(const std::string& header, const std::string& place) {
  constexpr std::size_t kLongestZone = 30;
  static const std::regex utm(R"(wgs\s*84\s+utm\s+(\d\d?)\s*([ns]))");
  const std::string lower = lowerCase(header);
  if (std::smatch zone; lower.size() < kLongestZone && std::regex_match(lower, zone, utm))
    return {fmt::format("EPSG:{}{:02}", zone[2] == "n" ? 326 : 327, std::stoi(zone[1])), place};
  return {lower == "wgs84" ? "EPSG:4326" : header, place};
}

}  // namespace triptych::app
