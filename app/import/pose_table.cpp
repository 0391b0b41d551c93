#include "app/import/pose_table.h"

#include <fmt/core.h>

#include "app/files/table_reader.h"
#include "app/import/flight_yaml.h"
#include "app/import/photo_files.h"
#include "nav/geometry/rotation.h"
#include "terrain/raster/terrain_model.h"

namespace triptych::app {
namespace {

/// The names that a table has for its columns.
struct Columns {
  std::string file, x, y, z;
  std::string angle_suffix;
};

TableReader openTable(const fs::path& file, std::string& angle_suffix) {
  for (const char* suffix : {"_deg", "_rad"}) {
    try {
      angle_suffix = suffix;
      return {file, {"omega" + angle_suffix, "phi" + angle_suffix, "kappa" + angle_suffix}};
    } catch (const InputError&) {
      angle_suffix.clear();  // The plain names come last, so that the complaint is about them.
    }
  }
  return {file, {"omega", "phi", "kappa"}};
}

std::string columnOf(const TableReader& table, const std::vector<std::string>& names) {
  std::vector<std::string> found;
  for (const std::string& name : names) {
    for (const std::string& spelling : {name, name + "_m"}) {
      if (table.has(spelling)) found.push_back(spelling);
    }
  }
  if (found.size() > 1) throw table.error("the columns " + listOf(found) + " mean the same", "Keep one");
  if (found.empty())
    throw table.error("there is no column named " + names.front(), "Name it as one of " + listOf(names));
  return found.front();
}

terrain::Crs systemOf(const Settings& settings) {
  if (!settings.poses_crs.empty()) return {settings.poses_crs, "--poses-crs"};
  const fs::path beside = fs::path(settings.poses).replace_extension(".prj");
  if (fs::exists(beside)) return {std::string(trimmed(readText(beside))), beside.string()};
  throw InputError(
      settings.poses.string(), "nothing names the coordinate system of its positions",
      "Set --poses-crs, for example --poses-crs EPSG:32633, or put " + beside.filename().string() + " beside it");
}

/// The datum that the system states, or else the terrain model's.
std::optional<terrain::HeightDatum> datumOf(const Settings& settings, const terrain::Crs& crs, Findings& findings) {
  for (const auto datum : {terrain::HeightDatum::kEllipsoid, terrain::HeightDatum::kEgm96}) {
    if (crs.heights() == nameOf(datum)) return datum;
  }
  if (!crs.heights().empty()) {
    findings.warn("The poses' heights are in " + crs.heights() +
                  ", for which there is no geoid grid. EGM96 stands in.");
    return terrain::HeightDatum::kEgm96;
  }
  if (settings.dtm.empty()) return std::nullopt;
  Findings unused;
  const auto datum = terrain::TerrainModel(settings.dtm, parseSettings(settings).terrain, unused).datum();
  findings.assume("The poses' heights name no datum, and take the terrain model's: " + nameOf(datum) + ".");
  return datum;
}

/// Omega, phi and kappa turn about the map's x, y and z in that order, to a camera whose y is up and whose z is back.
Quaterniond nedFromCamera(const terrain::Crs& crs, const Vector2d& on_map, const nav::Geodetic& place,
                          const Vector3d& angles) {
  const Vector2d step(0, 1 / crs.metresPerUnit(place.lat_deg).y());
  const Vector2d grid_north = nav::WorldFrame(place).toPlan(crs.toGeodetic(on_map + step).value_or(place));
  const Quaterniond ned_from_map = nav::expRotation({0, 0, std::atan2(grid_north.y(), grid_north.x())}) *
                                   nav::expRotation(kPi * Vector3d(1, 1, 0).normalized());
  return ned_from_map * nav::expRotation({angles.x(), 0, 0}) * nav::expRotation({0, angles.y(), 0}) *
         nav::expRotation({0, 0, angles.z()}) * nav::expRotation({kPi, 0, 0});
}

Telemetry readPose(TableReader& table, const Columns& columns, const terrain::Crs& crs,
                   std::optional<terrain::HeightDatum> datum) {
  constexpr double kPositionSigma = 1;  // m
  constexpr double kAttitudeSigma = radians(0.1);
  const Vector2d on_map(table.number(columns.x), table.number(columns.y));
  std::optional<nav::Geodetic> place = crs.toGeodetic(on_map);
  if (!place || std::abs(place->lat_deg) > 90 || (crs.isGeographic() && std::abs(on_map.x()) > 360))
    throw table.error("the position is no place in " + crs.name(), "Check the columns' order and --poses-crs");
  const double unit_m = crs.isGeographic() || columns.z.ends_with("_m") ? 1 : crs.metresPerUnit(0).x();
  place->height_m = unit_m * table.number(columns.z, kHeightBounds.least / unit_m, kHeightBounds.most / unit_m);
  if (datum == terrain::HeightDatum::kEgm96) place->height_m += terrain::geoidHeight(*place);
  const auto angle = [&](const std::string& name) {
    const double value = table.number(name + columns.angle_suffix, -720, 720);
    return columns.angle_suffix == "_rad" ? value : radians(value);
  };
  return {.position = place,
          .sigma_h_m = kPositionSigma,
          .sigma_v_m = kPositionSigma,
          .ned_from_camera = nedFromCamera(crs, on_map, *place, {angle("omega"), angle("phi"), angle("kappa")}),
          .sigma_tilt = kAttitudeSigma,
          .sigma_heading = kAttitudeSigma};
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
  try {
    std::string angle_suffix;
    openTable(file, angle_suffix);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

PoseTable readPoseTable(const Settings& settings, const fs::path& folder, Findings& findings) {
  Columns columns;
  TableReader table = openTable(settings.poses, columns.angle_suffix);
  columns = {columnOf(table, {"filename", "file", "image", "imagename", "name", "label"}),
             columnOf(table, {"x", "easting"}), columnOf(table, {"y", "northing"}),
             columnOf(table, {"z", "height", "altitude"}), columns.angle_suffix};
  const terrain::Crs crs = systemOf(settings);
  const auto datum = datumOf(settings, crs, findings);
  const std::vector<fs::path> images = findPhotos(folder);
  const auto by_name = imagesByName(images, folder);
  PoseTable result{.heights_have_datum = datum.has_value()};
  std::vector<std::string> missing;
  while (table.next()) {
    std::string name = table.text(columns.file);
    std::ranges::replace(name, '\\', '/');
    const Telemetry pose = readPose(table, columns, crs, datum);
    const std::string key = lowerCase(by_name.contains(lowerCase(name)) ? name : fs::path(name).filename().string());
    if (by_name.count(key) > 1) throw table.error("several images are named " + name, "Give its path in the folder");
    if (!by_name.contains(key)) {
      missing.push_back(fmt::format("{} (line {})", name, table.line()));
    } else if (!result.poses.emplace(by_name.find(key)->second, pose).second) {
      throw table.error(name + " has a pose already", "Keep one row for each image");
    }
  }
  if (result.poses.empty())
    throw InputError(settings.poses.string(), "it names no image of " + folder.string(),
                     "Give that folder's own table");
  if (!missing.empty()) findings.warn(settings.poses.string() + ": no image was found for " + listOf(missing) + ".");
  std::vector<std::string> others;
  for (const fs::path& image : images) {
    if (!result.poses.contains(image)) others.push_back(image.lexically_relative(folder));
  }
  if (!others.empty()) findings.assume("With no pose in the table, " + listOf(others) + " are not frames.");
  if (columns.angle_suffix.empty()) findings.assume("Omega, phi and kappa are taken as degrees.");
  return result;
}

}  // namespace triptych::app
