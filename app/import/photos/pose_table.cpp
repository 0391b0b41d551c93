#include "app/import/photos/pose_table.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/formats/clocks.h"
#include "app/formats/word_lists.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/photos/gcp_file.h"
#include "app/import/photos/photo_attitude.h"
#include "app/import/photos/photo_files.h"
#include "app/import/tables/table_guess.h"
#include "nav/geometry/rotation.h"
#include "nav/job/codes.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

using Pose = PoseTable::Pose;

struct Row {
  std::string name;
  std::size_t line = 0;
  Pose pose;
};

/// The CRS and height datum of a table's positions.
struct Reference {
  terrain::Crs crs;
  std::optional<terrain::HeightDatum> datum;
  const Settings& settings;
  Findings& findings;
  std::optional<terrain::HeightConversion> heights;

  /// `height` is in metres.
  [[nodiscard]] nav::Geodetic placeOf(const Vector2d& on_map, double height, const std::string& row) {
    std::optional<nav::Geodetic> place = crs.toGeodetic(on_map);
    if (!place || std::abs(place->lat_deg) > 90 || (crs.isGeographic() && std::abs(on_map.x()) > 360) ||
        height < kHeightBounds.least || height > kHeightBounds.most)
      throw InputError("outside-crs", row, phrase("the position is no place in {}", crs.name()),
                       "Check the columns' order and --poses-crs");
    if (datum && !heights) heights.emplace(convertible(*datum, *place));
    place->height_m = height + (heights ? heights->separationAt(*place) : 0);
    return *place;
  }

  /// A table of poses has no option for its datum, so EGM96 stands in for any geoid that has no grid.
  [[nodiscard]] terrain::HeightConversion convertible(const terrain::HeightDatum& own,
                                                      const nav::Geodetic& near) const {
    try {
      return {own, settings.geoid, near, settings.poses, "", findings};
    } catch (const InputError& error) {
      if (error.code() != kDatumNotSupported) throw;
      findings.warn("egm96-stands-in", phrase("The poses' heights are in {}, for which there is no geoid grid. EGM96 "
                                              "stands in. To do better, give the grid with --geoid.",
                                              nameOf(own)));
      return {terrain::HeightDatum::kEgm96, {}, near, settings.poses, "", findings};
    }
  }
};

bool isGeoList(const fs::path& file) {
  return lowerCase(file.filename().string()).ends_with("geo.txt");
}

terrain::Crs systemOf(const Settings& settings) {
  if (!settings.poses_crs.empty()) return {settings.poses_crs, "--poses-crs"};
  const fs::path beside = fs::path(settings.poses).replace_extension(".prj");
  if (fs::exists(beside)) return {std::string(trimmed(readText(beside))), beside.string()};
  throw InputError(
      "no-crs", settings.poses.string(), "nothing names the coordinate system of its positions",
      phrase("Set --poses-crs, for example --poses-crs EPSG:32633, or put {} beside it", beside.filename().string()));
}

/// The height datum that the CRS states, or else the terrain model's.
std::optional<terrain::HeightDatum> datumOf(const Settings& settings, const terrain::Crs& crs, Findings& findings) {
  if (crs.heights()) return crs.heights();
  if (settings.dtm.empty()) return std::nullopt;
  Findings unused;
  const auto datum = terrain::TerrainModel(settings.dtm, parseSettings(settings).terrain, unused).heights().datum();
  findings.assume("poses-take-terrain-datum",
                  phrase("The poses' heights name no datum, and take the terrain model's: {}.", nameOf(datum)));
  return datum;
}

/// Omega, phi and kappa rotate about the map's x, y and z axes in that order, to the photogrammetric camera frame (y
/// up, z backwards).
Quaterniond nedFromCamera(const terrain::Crs& crs, const Vector2d& on_map, const nav::Geodetic& place,
                          const Vector3d& angles) {
  const Vector2d step(0, 1 / crs.metresPerUnit(place.lat_deg).y());
  const Vector2d grid_north = nav::WorldFrame(place).toPlan(crs.toGeodetic(on_map + step).value_or(place));
  const Quaterniond ned_from_map = nav::expRotation({0, 0, std::atan2(grid_north.y(), grid_north.x())}) *
                                   nav::expRotation(kPi * Vector3d(1, 1, 0).normalized());
  return ned_from_map * nav::expRotation({angles.x(), 0, 0}) * nav::expRotation({0, angles.y(), 0}) *
         nav::expRotation({0, 0, angles.z()}) * nav::expRotation({kPi, 0, 0});
}

void aimRoughly(const Quaterniond& ned_from_camera, Telemetry& telemetry) {
  telemetry.ned_from_camera = ned_from_camera;
  telemetry.sigma_tilt = radians(3);
  telemetry.sigma_heading = radians(10);
}

/// Omega, phi and kappa are taken as a surveyed orientation, with small sigmas. Other angles are only rough.
Telemetry readPose(TableReader& table, const TableLayout& layout, Reference& reference) {
  constexpr double kSurveyedSigma = 1;  // m
  const terrain::Crs& crs = reference.crs;
  const Vector2d on_map = table.has("x") ? Vector2d(table.number("x"), table.number("y"))
                                         : Vector2d(table.number("lon"), table.number("lat"));
  const bool has_own_unit = layout.choices.contains("height_unit") || crs.isGeographic() ||
                            (layout.columns.contains("z") && layout.columns.at("z").ends_with("_m"));
  const double unit_m = has_own_unit ? layout.factor("height_unit") : crs.metresPerUnit(0).x();
  Telemetry telemetry{reference.placeOf(on_map, unit_m * table.number("z"), lineOf(layout.file, table.line()))};
  const auto angles = [&](const char* first, const char* second, const char* third) {
    return Vector3d(layout.factor("angle_unit") * Vector3d(table.number(first, -720, 720),
                                                           table.number(second, -720, 720),
                                                           table.number(third, -720, 720)));
  };
  if (table.has("omega") || table.has("phi") || table.has("kappa")) {
    telemetry.ned_from_camera = nedFromCamera(crs, on_map, *telemetry.position, angles("omega", "phi", "kappa"));
    telemetry.sigma_h_m = telemetry.sigma_v_m = kSurveyedSigma;
    telemetry.sigma_heading = telemetry.sigma_tilt = radians(0.1);
  } else if (table.has("gimbal_pitch")) {
    aimRoughly(nav::lineOfSightRotation(angles("gimbal_roll", "gimbal_pitch", "gimbal_yaw")), telemetry);
  } else if (table.has("pitch")) {
    aimRoughly(mappersRotation(angles("roll", "pitch", "yaw")), telemetry);
  }
  return telemetry;
}

/// A pose needs no time, so a cell that is neither a number nor a date gives none.
std::optional<double> timeIn(TableReader& table, const TableLayout& layout) {
  if (!table.has("t")) return std::nullopt;
  const std::optional<double> number = parseNumber(table.text("t"));
  return number ? *number * layout.factor("time_unit") : parseDateTime(table.text("t"));
}

std::vector<Row> rowsOfTable(const Settings& settings, const TableLayout& layout, PoseTable& result,
                             Findings& findings) {
  TableReader table = layout.open();
  for (const char* name : {"filename", table.has("lat") && !table.has("x") ? "lon" : "x", "z"}) {
    if (!table.has(name))
      throw table.error("column-missing",
                        phrase("no one column can be told as {}, among {}", name, listOf(table.columns(), 20)),
                        "Name it so, and remove any other that means the same");
  }
  const terrain::Crs crs =
      table.has("x") || !settings.poses_crs.empty() ? systemOf(settings) : terrain::Crs("EPSG:4326", "--poses");
  Reference reference{crs,
                      layout.choices.contains("heights")
                          ? terrain::parseHeightDatum(layout.chosen("heights"), layout.declared_at)
                          : datumOf(settings, crs, findings),
                      settings, findings};
  result.heights_have_datum = reference.datum.has_value();
  std::vector<Row> rows;
  while (table.next())
    rows.push_back(
        {table.text("filename"), table.line(), {readPose(table, layout, reference), true, timeIn(table, layout)}});
  if (layout.columns.contains("omega") && layout.columns.at("omega") == "omega" &&
      !layout.choices.contains("angle_unit"))
    findings.assume("angle-unit-assumed", "Omega, phi and kappa are taken as degrees.");
  if (table.has("pitch") && !table.has("omega"))
    findings.assume("pitch-zero-assumed",
                    "A pitch of 0 is taken as straight down. If -90 is, name the columns gimbal_yaw, gimbal_pitch and "
                    "gimbal_roll.");
  return rows;
}

std::vector<Row> rowsOfGeoList(const Settings& settings, PoseTable& result, Findings& findings) {
  const GeoList list = parseGeoList(readText(settings.poses), settings.poses);
  const terrain::Crs crs =
      settings.poses_crs.empty() ? crsOfHeader(list.crs, lineOf(settings.poses, 1)) : systemOf(settings);
  Reference reference{crs, crs.heights(), settings, findings};
  result = {.heights_have_datum = reference.datum.has_value(), .keeps_others = true};
  std::vector<Row> rows;
  for (const GeoList::Row& row : list.rows) {
    Telemetry telemetry{reference.placeOf(row.on_map, row.height.value_or(0), lineOf(settings.poses, row.line))};
    if (row.yaw_pitch_roll_deg) aimRoughly(mappersRotation(radians(1) * row.yaw_pitch_roll_deg->reverse()), telemetry);
    if (row.accuracy_m)
      std::tie(telemetry.sigma_h_m, telemetry.sigma_v_m) = std::pair(row.accuracy_m->x(), row.accuracy_m->y());
    rows.push_back({row.image, row.line, {telemetry, row.height.has_value()}});
  }
  return rows;
}

/// A row may name its image by its path in the folder or by its name, with or without the extension.
std::multimap<std::string, fs::path> imagesByName(const std::vector<fs::path>& images, const fs::path& folder) {
  std::multimap<std::string, fs::path> by_name;
  for (const fs::path& image : images) {
    const fs::path within = image.lexically_relative(folder);
    for (const fs::path& name : std::set{within, fs::path(within).replace_extension(), image.filename(), image.stem()})
      by_name.emplace(lowerCase(name.string()), image);
  }
  return by_name;
}

}  // namespace

bool isPoseTable(const fs::path& file) {
  const std::optional<TableLayout> layout = isGeoList(file) ? TableLayout{TableKind::kPoses} : guessLayout(file);
  return layout && layout->kind == TableKind::kPoses;
}

PoseTable readPoseTable(const Settings& settings, const std::optional<TableLayout>& declared, const fs::path& folder,
                        Findings& findings) {
  PoseTable result;
  std::vector<Row> rows =
      isGeoList(settings.poses)
          ? rowsOfGeoList(settings, result, findings)
          : rowsOfTable(settings, declared ? *declared : guessLayout(settings.poses, TableKind::kPoses).value(), result,
                        findings);
  const std::vector<fs::path> images = findPhotos(folder);
  const auto by_name = imagesByName(images, folder);
  std::vector<std::string> missing;
  for (auto& [name, line, pose] : rows) {
    std::ranges::replace(name, '\\', '/');
    const std::string key = lowerCase(by_name.contains(lowerCase(name)) ? name : fs::path(name).filename().string());
    if (by_name.count(key) > 1)
      throw InputError("image-name-ambiguous", lineOf(settings.poses, line),
                       phrase("several images are named {}", name), "Give its path in the folder");
    if (!by_name.contains(key)) {
      missing.push_back(fmt::format("{} (line {})", name, line));
    } else if (!result.poses.emplace(by_name.find(key)->second, pose).second) {
      throw InputError("pose-twice", lineOf(settings.poses, line), phrase("{} has a pose already", name),
                       "Keep one row for each image");
    }
  }
  if (result.poses.empty())
    throw InputError("poses-match-no-image", settings.poses.string(),
                     phrase("it names no image of {}", folder.string()), "Give that folder's own table");
  if (!missing.empty())
    findings.warn("pose-images-missing", settings.poses.string(),
                  phrase("no image was found for {}.", listOf(missing)));
  std::vector<std::string> others;
  for (const fs::path& image : images) {
    if (!result.poses.contains(image)) others.push_back(image.lexically_relative(folder));
  }
  if (!others.empty())
    findings.assume("images-without-pose", phrase("With no pose in the table, {}{}", listOf(others),
                                                  result.keeps_others ? " keep their tags." : " are not frames."));
  return result;
}

}  // namespace triptych::app
