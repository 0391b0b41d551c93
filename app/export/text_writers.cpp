#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/flight/trajectory_file.h"
#include "nav/geometry/rotation.h"
#include "nav/job/input_error.h"

namespace triptych::app {

void writeCsv(const ExportJob& job) {
  writeTrajectory(job.file, job.track, TrajectoryColumns::kAll);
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
  std::string text = "EPSG:4326\n";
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
    text += fmt::format("{} {:.9f} {:.9f} {:.3f} {:.4f} {:.4f} {:.4f} {:.3f} {:.3f}\n", name, point.position.lon_deg,
                        point.position.lat_deg, point.position.height_m, angles.z(), angles.y(), angles.x(),
                        point.positionSigma().head<2>().maxCoeff(), point.positionSigma().z());
  }
  writeFile(job.file, text);
}

void writeReport(const ExportJob& job) {
  writeFile(job.file, readText(job.project.folder / kReportFile));
}

}  // namespace triptych::app
