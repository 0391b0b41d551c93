#include "nav/aids/loop/triplet_update.h"

#include <fmt/core.h>

#include "nav/aids/loop/triplet_rating.h"
#include "nav/geometry/statistics.h"
#include "nav/tracks/constraint_model.h"
#include "nav/tracks/reprojection_model.h"

namespace triptych::nav {
namespace {

/// The chi-square gate. Three frames constrain eleven degrees of freedom, and the strict gate guards against perceptual
/// aliasing. That is unlikely for a small correction or a named triplet, and real IMU errors are heavy-tailed, so those
/// get a much looser gate.
double gateFor(const Vector6d& correction, double range_m, bool is_named) {
  constexpr double kSmallAngle = 0.1;  // rad
  const bool is_small = correction.segment<3>(kPosition).norm() < kSmallAngle * range_m &&
                        correction.segment<3>(kAttitude).norm() < kSmallAngle;
  return is_small || is_named ? 150 : chiSquareBound(11, 4.5);
}

/// A robust fit on reprojection errors, whatever the form. Leaves the inliers, and the filter at the fit.
double screen(const TripletViews& views, double noise_scale, TripletUpdate& update) {
  constexpr double kSlack = 1.2;
  TripletModel model(views, [&](const State& start) {
    Tracks numbered;
    for (const Track& track : views.tracks) numbered.emplace(numbered.size(), track);
    return std::make_unique<ReprojectionModel>(std::move(numbered), start,
                                               ReprojectionModel::Options{views.frames[2], noise_scale});
  });
  const double chi_square = update.filter.commitRelative(model, ReprojectionModel::kIterations);
  const PoseTable poses(views.posesIn(update.filter.state()));
  std::ranges::copy_if(views.tracks, std::back_inserter(update.inliers), [&](const Track& track) {
    return isInlier(track, fitLandmark(track, poses, {}), kSlack * noise_scale);
  });
  return chi_square;
}

void applyMethod(Filter& filter, TripletViews inliers, const TripletOptions& options) {
  for (Track& track : inliers.tracks) {
    for (Observation& observation : track)
      observation.whitening *=
          std::sqrt(options.shares[std::ranges::find(inliers.frames, observation.frame) - inliers.frames.begin()]);
  }
  TripletModel model(inliers, [&](const State& /*start*/) {
    return std::make_unique<ConstraintModel>(
        inliers.tracks,
        ConstraintModel::Options{options.method, options.noise_scale, {}, options.stored_pair_is_counted});
  });
  filter.commitRelative(model, options.method.mostIterations());
}

double rmsResidualPx(const std::vector<Track>& tracks, const PoseTable& poses) {
  double squared_px = 0;
  double observations = 0;
  for (const Track& track : tracks) {
    squared_px += fitLandmark(track, poses, {}).squared_px;
    observations += static_cast<double>(track.size());
  }
  return std::sqrt(squared_px / observations);
}

TripletUpdate refused(TripletUpdate update, const std::string& reason) {
  update.record.reason = reason;
  update.rating.verdict = TripletRating::Verdict::kUnusable;
  update.rating.remarks = {reason};
  return update;
}

}  // namespace

UpdateRecord refusalOf(const Triplet& frames, double t, const TripletRating& rating) {
  return {t, Aid::kLoop, {frames.begin(), frames.end()}, rating.common_points, false, rating.remarks.at(0)};
}

TripletUpdate tryTriplet(const Filter& filter, const TripletViews& views, const Camera& camera,
                         const TripletOptions& options) {
  const double t = filter.state().inertial.t;
  if (const auto lack = lackOfCommonGround(views.tracks)) return {filter, refusalOf(views.frames, t, *lack), *lack};
  TripletUpdate update{filter, {t, Aid::kLoop, {views.frames.begin(), views.frames.end()}}};
  UpdateRecord& record = update.record;
  const double chi_square = screen(views, options.noise_scale, update);
  const int offered = countCommon(views.tracks);
  record.inliers = update.rating.common_points = countCommon(update.inliers);
  if (record.inliers < std::max(kFewestCommonPoints, offered / 2)) {
    const std::string reason =
        fmt::format("only {} of {} points fit poses that the navigation allows, so the ground may only look alike",
                    record.inliers, offered);
    return refused(std::move(update), reason);
  }

  const std::map<int, Pose> poses = views.posesIn(update.filter.state());
  update.rating = rateGeometry(update.inliers, poses, filter.covariance({views.blocks.begin(), views.blocks.end()}),
                               camera, *options.method.form);
  if (update.rating.verdict == TripletRating::Verdict::kUnusable) {
    record.reason = update.rating.remarks.at(0);
    return update;
  }
  const Vector6d correction = errorOf(filter.state().pose(views.blocks[2]), poses.rbegin()->second);
  record.innovation_m = correction.segment<3>(kPosition).norm();
  record.chi_square = chi_square;
  record.gate = gateFor(correction, update.rating.range_m, options.is_named);
  if (!(chi_square <= *record.gate)) {
    const std::string reason = fmt::format(
        "the images move the frame by {:.3g} m and {:.2g}°, far beyond the navigation's uncertainty, so the ground may "
        "only look alike",
        *record.innovation_m, degrees(correction.segment<3>(kAttitude).norm()));
    return refused(std::move(update), reason);
  }

  update.filter = filter;
  applyMethod(update.filter, {views.frames, views.blocks, update.inliers}, options);
  if (!update.filter.covariance({BlockId::inertial()}).allFinite())
    return refused(std::move(update), "the update broke down; allow it more iterations");
  record.residual_px = rmsResidualPx(update.inliers, PoseTable(views.posesIn(update.filter.state())));
  record.accepted = true;
  update.rating.fitted_poses = poses;
  return update;
}

TripletRating rateTriplet(const std::map<int, Pose>& poses, const MatrixXd& covariance, std::vector<Track> tracks,
                          const Camera& camera, const TrackForm& form) {
  Filter filter({}, {}, InertialMatrix::Zero());
  TripletViews views{.tracks = std::move(tracks)};
  std::vector<Pose> in_order;
  for (const auto& [frame, pose] : poses) {
    views.frames.at(in_order.size()) = frame;
    in_order.push_back(pose);
  }
  std::ranges::copy(filter.recallPoses(in_order, covariance, MatrixXd(0, covariance.cols())), views.blocks.begin());
  return tryTriplet(filter, views, camera, {.method = {&form}, .is_named = true}).rating;
}

}  // namespace triptych::nav
