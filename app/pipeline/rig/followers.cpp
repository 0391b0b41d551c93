#include "app/pipeline/rig/followers.h"

#include "mosaic/rig/rig_registration.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

bool haveOneSize(const nav::Camera& first, const nav::Camera& second) {
  return first.width == second.width && first.height == second.height;
}

double rangeOf(const Solution& solution, const nav::Pose& world_from_camera) {
  constexpr std::size_t kMostPoints = 500;
  std::vector<double> heights;
  for (std::size_t i = 0; i < solution.tie_points.size(); i += 1 + solution.tie_points.size() / kMostPoints)
    heights.push_back(std::abs(solution.tie_points[i].z() - world_from_camera.position.z()));
  return heights.empty() ? kDefaultFlyingHeight : std::max(nav::median(std::move(heights)), 1.0);
}

/// The solution has refined the reference's focal length. A follower's tag is taken to be off alike, as the flying
/// height shares in that.
nav::Camera firstGuess(const nav::Lens& own, const nav::Lens& reference, const nav::Camera& solved) {
  if (own.isCalibrated()) return own.camera;
  nav::Camera camera =
      own.camera.zoomed(reference.focal_sigma_share < nav::kUnknownFocalSigma ? solved.fx / reference.prior.fx : 1);
  if (haveOneSize(camera, solved) && std::abs(own.prior.fx / reference.prior.fx - 1) < 0.05) {
    camera = solved.zoomed(own.prior.fx / reference.prior.fx);
  }
  return camera;
}

/// Frames of one lens, each with the frame of its capture that it is registered on.
using Pairing = std::vector<std::pair<int, int>>;

class RigPlacer {
 public:
  RigPlacer(const Job& job, Solution& solution) : job_(job), solution_(solution) {
    for (int i = 0; i < std::ssize(job.flight.frames); ++i) {
      const Frame& frame = job.flight.frames[i];
      if (frame.is_follower && solution.frames[i].note.empty()) followers_[frame.kind].push_back(i);
      if (frame.capture >= 0 && !frame.is_follower && solution.frames[i].status != FrameStatus::kRejected)
        placed_[frame.capture].push_back(i);
    }
  }

  void placeAll() {
    if (followers_.empty()) return;
    job_.progress.begin("Aligning the sensors", std::ranges::count_if(job_.flight.frames, &Frame::is_follower));
    for (const auto& [kind, frames] : followers_) {
      std::map<std::pair<int, int>, Pairing> by_lenses;
      for (const int frame : frames) {
        const std::optional<int> reference = referenceOf(frame);
        if (reference)
          by_lenses[{job_.flight.frames[frame].lens, job_.flight.frames[*reference].lens}].emplace_back(frame,
                                                                                                        *reference);
        if (!reference) solution_.frames[frame].note = "the frame that it was taken with is left out";
      }
      for (const auto& [lenses, pairing] : by_lenses)
        place(pairing, job_.flight.lenses[lenses.first], job_.flight.lenses[lenses.second]);
      report(kind);
    }
  }

 private:
  /// Bands of one size are registered on the first of them, so that they agree best with each other.
  [[nodiscard]] std::optional<int> referenceOf(int frame) const {
    const auto found = placed_.find(job_.flight.frames[frame].capture);
    if (found == placed_.end()) return std::nullopt;
    const auto twin = std::ranges::find_if(found->second, [&](int other) {
      return haveOneSize(job_.flight.cameraOf(frame), job_.flight.cameraOf(other));
    });
    return twin != found->second.end() ? *twin : found->second.front();
  }

  void place(const Pairing& pairing, const nav::Lens& lens, const nav::Lens& reference_lens) {
    const bool shares_shutter = haveOneSize(lens.camera, reference_lens.camera);
    std::vector<mosaic::RigFrames> captures;
    for (const auto& [frame, reference] : pairing) {
      const FrameResult& known = solution_.frames[reference];
      captures.push_back({known.file, solution_.frames[frame].file, known.camera,
                          shares_shutter ? nav::Shutter() : known.shutter,
                          rangeOf(solution_, known.world_from_camera.value())});
    }
    const nav::Camera guess = firstGuess(lens, reference_lens, captures[0].reference_camera);
    const mosaic::RigRegistration found =
        job_.plan.followsFrames()
            ? mosaic::registerOnRig(captures, guess, std::max(lens.focal_sigma_share, reference_lens.focal_sigma_share),
                                    job_.progress)
            : mosaic::RigRegistration{guess, {captures.size(), {Quaterniond::Identity()}}};
    for (std::size_t i = 0; i < pairing.size(); ++i)
      take(pairing[i].first, solution_.frames[pairing[i].second], found.camera, found.captures[i], shares_shutter);
    worst_px_ = std::max(worst_px_, found.rms_px);
  }

  void take(int number, const FrameResult& reference, const nav::Camera& camera,
            const mosaic::RigRegistration::Capture& capture, bool shares_shutter) {
    constexpr double kUnregisteredSigma = radians(1);
    FrameResult& frame = solution_.frames[number];
    frame.camera = camera;
    frame.world_from_camera =
        reference.world_from_camera.value() * nav::Pose{capture.follower_from_reference.conjugate()};
    frame.covariance = reference.covariance;
    frame.shutter = shares_shutter ? reference.shutter : nav::Shutter();
    frame.status = capture.points > 0 ? reference.status : FrameStatus::kNavigationOnly;
    if (capture.points == 0)
      frame.covariance.diagonal().segment<3>(nav::kAttitude).array() += square(kUnregisteredSigma);
    capture.points > 0 ? void(++registered_) : unregistered_.push_back(frame.name);
    if (capture.points > 0) placed_[job_.flight.frames[number].capture].push_back(number);
    if (!job_.flight.hasImu())
      solution_.best[number] =
          nav::report(solution_.world, frame.t, *frame.world_from_camera * job_.flight.bodyFromCamera(number).inverse(),
                      frame.covariance);
  }

  void report(const std::string& kind) {
    const std::string name = kind.empty() ? "colour" : kind;
    if (registered_ > 0)
      job_.findings.assume(
          "sensor-aligned",
          phrase("The {} frames are placed on those that they were taken with, and agree with them to {:.1f} px RMS.",
                 name, worst_px_));
    if (!unregistered_.empty() && job_.plan.followsFrames())
      job_.findings.warn("sensor-not-aligned",
                         phrase("{} of the {} frames match nothing in those that they were taken with, and are only "
                                "aimed as the rig {}: {}.",
                                unregistered_.size(), name, registered_ > 0 ? "usually is" : "is guessed to be",
                                listOf(unregistered_, 4)));
    std::tie(registered_, worst_px_, unregistered_) = std::tuple(0, 0, std::vector<std::string>());
  }

  const Job& job_;
  Solution& solution_;
  std::map<std::string, std::vector<int>> followers_;
  std::map<int, std::vector<int>> placed_;  ///< By capture, with its leader first.
  int registered_ = 0;                      ///< This and the next two are of one kind.
  double worst_px_ = 0;
  std::vector<std::string> unregistered_;
};

}  // namespace

void placeFollowers(const Job& job, Solution& solution) {
  RigPlacer(job, solution).placeAll();
}

}  // namespace triptych::app
