#include "nav/papers/homography_update.h"

#include <fmt/format.h>

#include "nav/geometry/statistics.h"
#include "nav/papers/homography_model.h"

namespace triptych::nav {
namespace {

class HomographyUpdate : public MosaicUpdate {
 public:
  explicit HomographyUpdate(bool uses_whole_sweep) : uses_whole_sweep_(uses_whole_sweep) {}

  [[nodiscard]] bool usesWholeSweep() const override { return uses_whole_sweep_; }
  void beginAt(Filter& filter, int frame) override {
    if (reference_) filter.removePose(*reference_);
    reference_ = filter.keepPose(frame);
  }
  UpdateRecord correct(Filter& filter, const PlaneFit& fit, const Vector3d& plane) override;

 private:
  bool uses_whole_sweep_;
  std::optional<BlockId> reference_;
};

UpdateRecord HomographyUpdate::correct(Filter& filter, const PlaneFit& fit, const Vector3d& plane) {
  constexpr int kFewestPoints = 5;
  constexpr int kIterations = 3;
  const int frame = filter.state().newestFrame();
  UpdateRecord record{filter.state().inertial.t, Aid::kMosaic};
  for (const auto& member : fit.placements) record.frames.push_back(member.first);
  record.inliers = fit.inliers.contains(frame) ? fit.inliers.at(frame) : 0;
  if (record.inliers < kFewestPoints || !fit.inliers.contains(record.frames.front()) || fit.rows.empty()) {
    record.reason = fmt::format("only {} points tie it to the {}", record.inliers,
                                uses_whole_sweep_ ? "temporary mosaic" : "last downward frame");
    return record;
  }
  HomographyModel model(fit, *reference_, BlockId::pose(frame), plane);
  record.chi_square = filter.chiSquare(model.linearise(filter.state()).rows);
  record.gate = chiSquareBound(8, 4);
  record.residual_px = fit.residual_px;
  record.accepted = *record.chi_square <= *record.gate;
  if (!record.accepted) {
    record.reason = "its homography fits no motion that the IMU allows over flat ground";
    return record;
  }
  const Vector3d before = filter.state().poses.at(frame).position;
  filter.commitRelative(model, kIterations);
  record.innovation_m = (filter.state().poses.at(frame).position - before).norm();
  for (const auto& [member, count] : fit.inliers) inliers[member] += count;
  return record;
}

}  // namespace

std::unique_ptr<MosaicUpdate> mosaicUpdateOf(ScanMethod method) {
  if (method == ScanMethod::kTracks) return nullptr;
  return std::make_unique<HomographyUpdate>(method == ScanMethod::kMosaic);
}

}  // namespace triptych::nav
