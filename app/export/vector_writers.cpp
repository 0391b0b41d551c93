#include "app/export/vector_file.h"
#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/geolocation/placed_marks.h"
#include "app/review/located_flight.h"
#include "app/settings/options.h"
#include "nav/filter/track_breaks.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Shape = VectorFile::Shape;
using terrain::HeightDatum;

constexpr VectorFile::Kind kGpx{"GPX", HeightDatum::kEgm96, nullptr, "FORCE_GPX_TRACK=YES"};
constexpr VectorFile::Kind kKml{"KML", HeightDatum::kEgm96, "AltitudeMode=absolute"};
constexpr VectorFile::Kind kDrapedKml{"KML", HeightDatum::kEgm96, "AltitudeMode=clampToGround"};
constexpr VectorFile::Kind kGeoJson{"GeoJSON", HeightDatum::kEllipsoid, nullptr, "RFC7946=YES"};
constexpr VectorFile::Kind kGeoPackage{"GPKG", HeightDatum::kEllipsoid};

void addUtc(const Solution& solution, double t, VectorFile::Fields& fields, const char* name = "utc") {
  if (solution.clock.utc_at_zero) fields.emplace_back(name, solution.clock.utcAt(t));
}

void addTrack(VectorFile& file, const ExportJob& job) {
  file.beginLayer("track", Shape::kLine);
  for (const auto stretch : nav::stretchesOf(job.track)) {
    std::vector<nav::Geodetic> places;
    for (const nav::TrajectoryPoint& point : stretch) places.push_back(job.onDatum(point.position));
    if (places.size() == 1) places.push_back(places.front());  // A line needs two points.
    VectorFile::Fields fields{{"name", job.name}};
    addUtc(job.solution, stretch.front().t, fields, "begin_utc");
    addUtc(job.solution, stretch.back().t, fields, "end_utc");
    file.add(places, fields);
  }
}

/// GDAL writes times only for a track that is given point by point.
void addTimedTrack(VectorFile& file, const ExportJob& job) {
  file.beginLayer("track_points", Shape::kPoint);
  for (int number = 0; const auto stretch : nav::stretchesOf(job.track)) {
    for (const nav::TrajectoryPoint& point : stretch)
      file.add(std::array{job.onDatum(point.position)}, {{"track_fid", number},
                                                         {"track_seg_id", 0},
                                                         {"track_name", job.name},
                                                         {"time", job.solution.clock.utcAt(point.t)}});
    ++number;
  }
}

void writeTrackAlone(const ExportJob& job, VectorFile::Kind kind) {
  if (job.heights) kind.datum = HeightDatum::kEllipsoid;  // They are converted already.
  VectorFile file(job.file, kind);
  (std::string_view(kind.driver) == kGpx.driver && job.solution.clock.utc_at_zero ? addTimedTrack : addTrack)(file,
                                                                                                              job);
  file.finish();
}

VectorFile::Fields fieldsOf(const FrameResult& frame, int number) {
  return {{"name", frame.name},
          {"frame", number},
          {"t", frame.t},
          {"status", nameOf(frame.status)},
          {"tie_points", frame.tie_points}};
}

void addPoints(VectorFile& file, const ExportJob& job) {
  file.beginLayer("track_points", Shape::kPoint);
  for (const nav::TrajectoryPoint& point : job.track) {
    const Vector3d angles = point.attitude * degrees(1);
    const Vector3d sigma = point.positionSigma();
    VectorFile::Fields fields{{"t", point.t},          {"roll_deg", angles.x()}, {"pitch_deg", angles.y()},
                              {"yaw_deg", angles.z()}, {"sigma_n_m", sigma.x()}, {"sigma_e_m", sigma.y()},
                              {"sigma_d_m", sigma.z()}};
    addUtc(job.solution, point.t, fields);
    file.add({&point.position, 1}, fields);
    job.progress.throwIfCancelled();
  }
}

void addCameras(VectorFile& file, const Solution& solution) {
  file.beginLayer("cameras", Shape::kPoint);
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    const FrameResult& frame = solution.frames[i];
    if (frame.status == FrameStatus::kRejected) continue;
    file.add(std::array{solution.world.toGeodetic(frame.world_from_camera->position)}, fieldsOf(frame, i));
  }
}

const VectorFile::Kind& kindByEnding(const fs::path& file) {
  const std::string ending = lowerCase(file.extension().string());
  if (ending == ".gpkg") return kGeoPackage;
  if (ending == ".kml") return kDrapedKml;
  if (ending == ".geojson" || ending == ".json" || ending.empty()) return kGeoJson;
  throw InputError("wrong-ending", file.filename(), phrase("it cannot be written as {}", ending),
                   "End the name in .geojson, .gpkg or .kml");
}

}  // namespace

void writeGpx(const ExportJob& job) {
  writeTrackAlone(job, kGpx);
}

void writeKml(const ExportJob& job) {
  writeTrackAlone(job, kKml);
  const FlightClock& clock = job.solution.clock;
  if (!clock.utc_at_zero) return;
  // GDAL's driver has no times. By KML's schema they follow a placemark's name.
  std::string text = readBytes(job.file);
  std::size_t at = 0;
  for (const auto stretch : nav::stretchesOf(job.track)) {
    at = text.find("</name>", text.find("<Placemark", at)) + std::string_view("</name>").size();
    text.insert(at, "<TimeSpan><begin>" + clock.utcAt(stretch.front().t) + "</begin><end>" +
                        clock.utcAt(stretch.back().t) + "</end></TimeSpan>");
  }
  writeFile(job.file, text);
}

void writeMarks(const ExportJob& job) {
  const LocatedFlight flight(job.project);
  std::vector<PlacedMark> marks = placeMarks(flight.locator, parseSettings(job.project.settings).annotations);
  std::erase_if(marks, [&](const PlacedMark& placed) {
    if (placed.places.empty())
      job.findings.warn(
          "mark-not-placed",
          phrase("The mark {} is left out, as its frame has no pose or shows no ground there.", placed.mark.name));
    return placed.places.empty();
  });
  if (marks.empty())
    throw InputError("no-ground-seen", job.project.folder.string(), "none of its marks has a place",
                     "Mark the ground, in a frame that has a pose");
  VectorFile file(job.file, kindByEnding(job.file));
  file.beginLayer("marks", Shape::kAny);
  for (const auto& [mark, places, first, is_triangulated, moment] : marks) {
    VectorFile::Fields fields{{"name", mark.name},
                              {"note", mark.note},
                              {"colour", mark.colour},
                              {"ce90_m", first.ce90().value_or(NAN)},
                              {"le90_m", first.le90().value_or(NAN)},
                              {"mgrs", nav::placeText(places[0], nav::Notation::kMgrs)},
                              {"t", moment ? moment->t : NAN},
                              {"utc", moment ? flight.results.solution.clock.utcAt(moment->t) : ""}};
    file.add(places, fields, static_cast<Shape>(mark.shape));
  }
  file.finish();
}

void writeGeoJson(const ExportJob& job) {
  writeTrackAlone(job, kGeoJson);
}

void writeGeoPackage(const ExportJob& job) {
  VectorFile file(job.file, kGeoPackage);
  addTrack(file, job);
  addPoints(file, job);
  if (!job.solution.frames.empty()) addCameras(file, job.solution);
  file.finish();
}

void writeFootprints(const ExportJob& job) {
  const Solution& solution = job.solution;
  if (std::ranges::all_of(solution.frames, [](const FrameResult& frame) { return frame.footprint.empty(); }))
    throw InputError("no-ground-seen", job.project.folder.string(), "no frame was laid on the ground",
                     "See the run's warnings");
  VectorFile file(job.file, kindByEnding(job.file));
  file.beginLayer("footprints", Shape::kPolygon);
  for (int i = 0; i < std::ssize(solution.frames); ++i) {
    std::vector<nav::Geodetic> outline;
    for (const Vector3d& point : solution.frames[i].footprint) outline.push_back(solution.world.toGeodetic(point));
    if (!outline.empty()) file.add(outline, fieldsOf(solution.frames[i], i));
  }
  file.finish();
}

}  // namespace triptych::app
