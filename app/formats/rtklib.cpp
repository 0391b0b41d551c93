#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/formats/parsers.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The format of the rows, as given by the header comment that names the columns.
struct Form {
  enum class Place { kDegrees, kDegreesMinutesSeconds, kEarthCentred };
  Place place = Place::kDegrees;
  bool is_gps_time = true;
  double zone_s = 0;
  bool has_velocity = false;
};

void readComment(std::string_view line, const std::string& place, Form& form, Streams& streams) {
  const std::string text = lowerCase(line);
  const auto has = [&](const char* part) { return text.find(part) != std::string::npos; };
  if (has("lat/lon/height=") && has("/geodetic")) streams.heights = Heights::kSeaLevel;
  if (has("baseline(m)"))
    throw InputError("positions-from-base", place, "the positions are from the base station",
                     "Write the solution as latitude, longitude and height");
  if (!has("latitude(") && !has("x-ecef(")) return;
  form = {has("x-ecef(") ? Form::Place::kEarthCentred
          : has("(d'")   ? Form::Place::kDegreesMinutesSeconds
                         : Form::Place::kDegrees,
          has("gpst"), has("jst") ? 9 * 3600.0 : 0, has("vn(m/s)")};
}

std::optional<double> timeOf(const Words& words, const Form& form) {
  if (const auto week = numbersOf(std::span(words).first(2))) {
    const double utc = utcFromGpsWeek((*week)[0], (*week)[1]);
    return form.is_gps_time ? utc : utc + leapSecondsAt(utc) - form.zone_s;
  }
  const auto dated = parseDateTime(std::string(words[0]) + " " + std::string(words[1]));
  if (!dated) return std::nullopt;
  return form.is_gps_time ? utcFromGps(*dated) : *dated - form.zone_s;
}

nav::Geodetic fromEarthCentred(const Vector3d& xyz) {
  constexpr double kEquatorRadius = 6378137;  // m
  return nav::WorldFrame().toGeodetic({xyz.z(), xyz.y(), kEquatorRadius - xyz.x()});
}

std::optional<nav::GnssFix> fixOf(const Words& words, const Form& form) {
  constexpr double kLeastSigma = 0.01;  // m
  constexpr double kFloating = 2;
  const std::size_t after_place = form.place == Form::Place::kDegreesMinutesSeconds ? 7 : 3;
  if (words.size() < 2 + after_place + 5) return std::nullopt;
  const auto t = timeOf(words, form);
  const auto row = numbersOf(std::span(words).subspan(2));
  if (!t || !row) return std::nullopt;
  const std::vector<double>& v = *row;
  const auto angle = [&](std::size_t at) {
    return std::copysign(std::abs(v[at]) + v[at + 1] / 60 + v[at + 2] / 3600, v[at]);
  };
  const Vector3d first(v.data());
  if (!(first.norm() < 1e8)) return std::nullopt;
  const std::span<const double> rest = std::span(v).subspan(after_place);
  // RTK float solutions report optimistic sigmas, so they get a higher floor.
  const Vector3d sigma = Vector3d(&rest[2]).cwiseMax(rest[0] == kFloating ? 10 * kLeastSigma : kLeastSigma);
  nav::GnssFix fix{*t, {v[0], v[1], v[2]}, sigma.head<2>().maxCoeff(), sigma.z()};
  if (form.place == Form::Place::kDegreesMinutesSeconds) fix.position = {angle(0), angle(3), v[6]};
  if (form.place == Form::Place::kEarthCentred) fix = {*t, fromEarthCentred(first), sigma.maxCoeff(), sigma.maxCoeff()};
  if (form.has_velocity && rest.size() >= 16) {
    fix.velocity_ned = Vector3d(rest[10], rest[11], -rest[12]);
    fix.sigma_velocity = Vector3d(&rest[13]).maxCoeff();
  }
  return fix;
}

}  // namespace

Streams parseRtklib(std::string_view text, const std::string& file) {
  Streams streams{.utc_at_zero = 0};
  Form form;
  Losses damaged;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    ++number;
    const Words words = wordsOf(line, " \t\r,;");
    if (line.starts_with('%')) {
      readComment(line, lineOf(file, number), form, streams);
    } else if (const auto fix = fixOf(words, form)) {
      streams.fixes.push_back(*fix);
    } else if (!words.empty()) {
      damaged.add(number);
    }
  }
  if (streams.fixes.empty())
    throw InputError("no-fixes", file, "it holds no solution of RTKLIB's",
                     "Write it again with its header, as latitude, longitude and height");
  damaged.report(streams.findings, file, "as damaged", "line");
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
