#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/import/photos/gcp_file.h"

namespace triptych::app {

void writeCalibration(const ExportJob& job) {
  fs::copy_file(job.project.resultsFolder() / kCalibrationFile, job.file);
}

void writeGroundPoints(const ExportJob& job) {
  const Flight flight = importFlight(job.project);
  Findings told_already;
  std::string text = odmHeaderOf(job, "EPSG:4979");
  // OpenDroneMap knows an image by its file's name alone, and splits a row at any space.
  std::map<std::string, int> uses;
  for (const Frame& frame : flight.frames) ++uses[fs::path(frame.name).filename()];
  std::set<std::string> unfit;
  const auto imageOf = [&](int frame) {
    const std::string& path = flight.frames[frame].name;
    const std::string name = fs::path(path).filename();
    if (uses[name] > 1 || name.find(' ') != std::string::npos) unfit.insert(path);
    return uses[name] > 1 ? path : name;
  };
  for (const SurveyedPoint& point : readGroundPoints(job.project.settings, flight, told_already)) {
    const std::string name = (point.is_check && !point.isNamedCheck() ? "CHK-" : "") + point.name;
    const std::string place =
        fmt::format("{:.10f}\t{:.10f}\t{}", point.place.lon_deg, point.place.lat_deg,
                    point.has_height ? fmt::format("{:.4f}", job.onDatum(point.place).height_m) : "NaN");
    if (point.marks.empty()) text += fmt::format("{}\t{}\n", place, name);
    for (const auto& [frame, pixel] : point.marks)
      text += fmt::format("{}\t{:.2f}\t{:.2f}\t{}\t{}\n", place, pixel.x(), pixel.y(), imageOf(frame), name);
  }
  if (!unfit.empty())
    job.findings.warn(
        "name-not-storable",
        phrase(
            "OpenDroneMap will not find {}, as it reads no name that has a space or is used twice. Rename them for it.",
            listOf({unfit.begin(), unfit.end()}, 4)));
  writeFile(job.file, text);
}

}  // namespace triptych::app
