#include "app/pipeline/photos/tag_review.h"

#include <fmt/core.h>

#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

constexpr double kWrongHeading = radians(40);

/// The frames whose tags are wrong in one way, and by how much.
class Misses {
 public:
  void add(const std::string& name, double size) {
    names_.push_back(name);
    sizes_.push_back(size);
  }

  void report(Findings& findings, const char* tag, const char* unit) const {
    constexpr std::size_t kMostNames = 12;
    if (names_.empty()) return;
    findings.warn("tags-wrong",
                  phrase("The tagged {} of {} is wrong by about {:.0f}{}: {}. The images decide instead.", tag,
                         countOf(names_.size(), "frame"), nav::median(sizes_), unit, listOf(names_, kMostNames)));
  }

 private:
  std::vector<std::string> names_;
  std::vector<double> sizes_;
};

}  // namespace

void allowForMounting(const Job& job, nav::Block& block) {
  constexpr double kLeastAgreement = 0.8;  // The length of the mean of the misses as unit vectors.
  constexpr int kFewestViews = 4;
  const std::vector<int> counts = nav::pointsPerView(block);
  Vector2d sum = Vector2d::Zero();
  int tied = 0;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    if (counts[i] == 0) continue;
    const double miss = nav::attitudeMiss(block.views[i]).heading;
    sum += Vector2d(std::cos(miss), std::sin(miss));
    ++tied;
  }
  const double turn = std::atan2(sum.y(), sum.x());
  if (tied < kFewestViews || sum.norm() < kLeastAgreement * tied || std::abs(turn) < kWrongHeading) return;
  for (nav::View& view : block.views)
    view.attitude_prior.world_from_camera = nav::expRotation({0, 0, turn}) * view.attitude_prior.world_from_camera;
  if (std::ranges::none_of(job.flight.frames,
                           [](const Frame& frame) { return frame.telemetry.sigma_heading.has_value(); }))
    return;
  job.findings.warn(
      "yaw-offset",
      phrase(
          "Throughout, the images show the camera's yaw {:.0f}° from the recorded one. It is taken to be mounted so.",
          degrees(turn)));
}

void reportWrongTags(const Job& job, const nav::Block& block) {
  constexpr double kWrongSigmas = 5;
  constexpr double kLeastWrongTilt = radians(10);
  constexpr double kLeastWrongPosition = 10;  // m
  const std::vector<int> counts = nav::pointsPerView(block);
  Misses headings;
  Misses tilts;
  Misses positions;
  for (std::size_t i = 0; i < block.views.size(); ++i) {
    if (counts[i] == 0) continue;
    const nav::View& view = block.views[i];
    const Frame& frame = job.flight.frames[i];
    const nav::AttitudeMiss miss = nav::attitudeMiss(view);
    if (frame.telemetry.sigma_heading && std::abs(miss.heading) > kWrongHeading)
      headings.add(frame.name, degrees(std::abs(miss.heading)));
    if (miss.tilt > std::max(kWrongSigmas * view.attitude_prior.sigma_tilt, kLeastWrongTilt))
      tilts.add(frame.name, degrees(miss.tilt));
    const nav::PositionPrior& prior = view.position_prior;
    const double distance = (view.world_from_camera.position - prior.position).norm();
    if (prior.is_measured &&
        distance > std::max(kWrongSigmas * std::hypot(prior.sigma_h, prior.sigma_v), kLeastWrongPosition))
      positions.add(frame.name, distance);
  }
  headings.report(job.findings, "yaw", "°");
  tilts.report(job.findings, "pitch or roll", "°");
  positions.report(job.findings, "position", " m");
}

}  // namespace triptych::app
