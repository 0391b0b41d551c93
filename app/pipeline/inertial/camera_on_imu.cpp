#include "app/pipeline/inertial/camera_on_imu.h"

#include "app/import/calibration/calibration.h"
#include "app/pipeline/matching/pair_choice.h"
#include "nav/geometry/rotation.h"
#include "nav/job/codes.h"

namespace triptych::app {

nav::CameraOnImu cameraOnImu(const Job& job, const std::vector<FrameResult>& frames, int lens) {
  const Flight& flight = job.flight;
  nav::CameraOnImu rig{
      flight.imu_samples, flight.imu, {}, flight.lenses[lens], flight.mounts[flight.lenses[lens].mount].gimbal_sigma};
  std::vector<int> numbers;
  for (int i = 0; i < std::ssize(frames); ++i) {
    const Frame& frame = flight.frames[i];
    if (frame.lens != lens || frames[i].status == FrameStatus::kRejected || frame.t < flight.startTime() ||
        frame.t > flight.endTime())
      continue;
    numbers.push_back(i);
    rig.frames.push_back({frame.t, flight.bodyFromCamera(i)});
  }
  rig.match = [&job, numbers, camera = rig.lens.camera](int earlier, int later) {
    job.progress.throwIfCancelled();
    return nav::ViewPair{earlier, later,
                         viewPairOf(job.library.match(numbers[earlier], numbers[later], {camera, camera})).pixels};
  };
  return rig;
}

void calibrateFromImages(const Job& job, const std::vector<FrameResult>& frames, Flight& flight) {
  constexpr double kWorthSaying = radians(3);
  std::vector<int> counts(flight.lenses.size());
  for (const Frame& frame : flight.frames) counts[frame.lens] += flight.lenses[frame.lens].isCalibrated() ? 0 : 1;
  std::vector<nav::MountCorrection> corrections(flight.mounts.size());
  for (int mount = 0; mount < std::ssize(flight.mounts); ++mount) {
    // A zoom lens is found at the zoom that has the most frames.
    const auto most = std::ranges::max_element(
        counts, {}, [&](const int& count) { return flight.lenses[&count - counts.data()].mount == mount ? count : 0; });
    const auto number = static_cast<int>(most - counts.begin());
    if (most == counts.end() || *most == 0 || flight.lenses[number].mount != mount) continue;
    job.progress.begin("Calibrating the camera", 1);
    const nav::GyroAlignment found = nav::alignWithGyros(cameraOnImu(job, frames, number), flight.mount_is_assumed);
    if (found.camera.fx < nav::kShortestFocalShare * std::max(found.camera.width, found.camera.height)) {
      job.findings.warn(kFramesStabilised,
                        "The frames turn less than any lens would make them, given the gyros. The camera may stabilise "
                        "them, or be on a gimbal.");
      continue;
    }
    const double factor = found.camera.fx / flight.lenses[number].camera.fx;
    for (nav::Lens& lens : flight.lenses) {
      if (lens.mount != mount || (&lens != &flight.lenses[number] && !flight.zooms())) continue;
      lens.camera = lens.camera.zoomed(factor);
      lens.camera.distortion = found.camera.distortion;
      lens.camera.model = found.camera.model;
      if (lens.prior.model != found.camera.model) lens.prior = lens.camera;
    }
    corrections[mount] = found.mount;
    job.findings.assume(
        "lens-found",
        phrase("The camera is not calibrated. Its frames and the gyros show {} of about {:.0f} px, which the smoother "
               "refines.",
               found.camera.isFisheye() ? "a fisheye with a focal length" : "a focal length", found.camera.fx));
    if (found.mount.boresight.norm() > kWorthSaying)
      job.findings.assume("mount-found",
                          phrase("The frames and the gyros show the camera to be mounted {:.0f}° from that.",
                                 degrees(found.mount.boresight.norm())));
  }
  correctMounts(corrections, flight);
}

}  // namespace triptych::app
