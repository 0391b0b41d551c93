#pragma once

#include "app/export/export.h"
#include "terrain/raster/geotiff.h"
#include "terrain/reference/height_conversion.h"

namespace triptych::app {

/// The inputs of a format's writer, already validated.
struct ExportJob {
  const Project& project;
  const Solution& solution;
  const nav::Trajectory& track;
  std::string name;                      ///< The flight's.
  std::optional<terrain::MapGrid> grid;  ///< The output grid of a raster; empty to keep the mosaic's own.
  fs::path file;  ///< The file to write; sidecars go beside it. If the format is a folder, a file inside that folder.
  Progress& progress;
  Findings& findings;
  fs::path mosaic_file;
  std::optional<terrain::HeightConversion> heights;  ///< To the datum that was asked for, if any.
  const ExportRequest& request;

  /// The place, with its height above that datum.
  [[nodiscard]] nav::Geodetic onDatum(nav::Geodetic place) const {
    if (heights) place.height_m -= heights->separationAt(place);
    return place;
  }
};

/// The first line of an OpenDroneMap list in degrees. `usual` is for heights above the ellipsoid.
std::string odmHeaderOf(const ExportJob& job, const char* usual);

/// The grid that a request asks of the mosaic, if it differs from the mosaic's own. Throws `InputError`.
std::optional<terrain::MapGrid> gridFor(const fs::path& mosaic_file, double own_gsd_m, const ExportRequest& request);

void writeGeoTiff(const ExportJob& job);
void writePng(const ExportJob& job);
fs::path worldFileOf(const fs::path& png);
void writeKmz(const ExportJob& job);
void writeMbtiles(const ExportJob& job);

void writeGpx(const ExportJob& job);
void writeKml(const ExportJob& job);
void writeGeoJson(const ExportJob& job);
void writeGeoPackage(const ExportJob& job);
void writeFootprints(const ExportJob& job);

void writeCsv(const ExportJob& job);
void writeTum(const ExportJob& job);
void writeGeoTxt(const ExportJob& job);
void writeSurface(const ExportJob& job);
void writeCalibration(const ExportJob& job);
void writeGroundPoints(const ExportJob& job);
void writeMarks(const ExportJob& job);
void writeChip(const ExportJob& job);
void writeClip(const ExportJob& job);
void writeReport(const ExportJob& job);
void writeColmap(const ExportJob& job);
void writeTemporaryMosaics(const ExportJob& job);

/// The rotation from NED to ENU, the frame that robotics and photogrammetry tools expect.
inline Quaterniond enuFromNed() {
  return {0, std::sqrt(0.5), std::sqrt(0.5), 0};
}

}  // namespace triptych::app
