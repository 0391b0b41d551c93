#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/flight/trajectory_file.h"
#include "nav/geometry/rotation.h"
#include "nav/job/input_error.h"

namespace triptych::app {

std::string odmHeaderOf(const ExportJob& job, const char* usual) {
  if (!job.heights || job.heights->datum() == terrain::HeightDatum::kEllipsoid) return std::string(usual) + "\n";
  const std::string code = job.heights->datum().epsgCode();
  if (code.empty())
    job.findings.warn("datum-not-stated",
                      "The file cannot say that its heights are above this geoid. Tell the program that reads it.");
  return code.empty() ? "EPSG:4326\n" : "EPSG:4326+" + code + "\n";
}

void writeCsv(const ExportJob& job) {
  nav::Trajectory track = job.track;
  for (nav::TrajectoryPoint& point : track) point.position = job.onDatum(point.position);
  writeTrajectory(job.file, track, TrajectoryColumns::kAll, job.solution.clock);
}

void writeTum(const ExportJob& job) {
  const nav::Geodetic& origin = job.track.front().position;
  const nav::WorldFrame world = job.solution.world.isOnEarth() ? nav::WorldFrame(origin) : job.solution.world;
  std::string text = fmt::format(
      "# East, north and up from {:.9f}, {:.9f}, {:.4f} m above the ellipsoid. The body is forward, right and down.\n"
      "# timestamp tx ty tz qx qy qz qw\n",
      world.origin().lat_deg, world.origin().lon_deg, world.origin().height_m);
  for (const nav::TrajectoryPoint& point : job.track) {
    const Vector3d position = world.toWorld(point.position);
    const Vector3d enu = enuFromNed() * position;
    const Quaterniond turn = enuFromNed() * world.worldFromNed(position) * nav::rotationFromRpy(point.attitude);
    text += fmt::format("{:.6f} {:.4f} {:.4f} {:.4f} {:.9f} {:.9f} {:.9f} {:.9f}\n", point.t, enu.x(), enu.y(), enu.z(),
                        turn.x(), turn.y(), turn.z(), turn.w());
  }
  writeFile(job.file, text);
}

// OpenDroneMap identifies an image by its file name alone, and splits lines at any space. At zero attitude its camera
// looks down, with the top of the image to the north.
void writeGeoTxt(const ExportJob& job) {
  const nav::WorldFrame& world = job.solution.world;
  // OpenDroneMap takes the larger of the two accuracies for every axis. An error of datum is one that all photos share,
  // and would make it ignore their places too.
  constexpr double kMostVertical = 2;  // Of the horizontal accuracy.
  double largest_cut_m = 0;
  std::string text = odmHeaderOf(job, "EPSG:4326");
  std::set<std::string> names;
  for (const FrameResult& frame : job.solution.frames) {
    if (frame.status == FrameStatus::kRejected) continue;
    const std::string name = fs::path(frame.name).filename();
    if (name.find_first_of(" \t\r\n") != std::string::npos || name.starts_with('#') || !names.insert(name).second) {
      throw InputError("name-not-storable", frame.file.string(),
                       "geo.txt cannot hold a name that has a space, begins with # or is used twice",
                       "Rename the image, and run the project again");
    }
    const nav::Pose level{frame.world_from_camera->rotation * nav::panTiltRotation(0, 0).conjugate(),
                          frame.world_from_camera->position};
    const nav::TrajectoryPoint point = nav::report(world, frame.t, level, frame.covariance);
    const Vector3d angles = point.attitude * degrees(1);
    const double across_m = point.positionSigma().head<2>().maxCoeff();
    const double down_m = point.positionSigma().z();
    text += fmt::format("{} {:.9f} {:.9f} {:.3f} {:.4f} {:.4f} {:.4f} {:.3f} {:.3f}\n", name, point.position.lon_deg,
                        point.position.lat_deg, job.onDatum(point.position).height_m, angles.z(), angles.y(),
                        angles.x(), across_m, std::min(down_m, kMostVertical * across_m));
    if (down_m > kMostVertical * across_m + 1) largest_cut_m = std::max(largest_cut_m, down_m);
  }
  if (largest_cut_m > 0)
    job.findings.warn(
        "shared-height-error",
        phrase("All heights may be off together by {:.0f} m, as one sigma, which the accuracies in geo.txt cannot say.",
               largest_cut_m));
  writeFile(job.file, text);
}

}  // namespace triptych::app
