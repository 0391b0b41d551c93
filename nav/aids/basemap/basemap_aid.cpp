#include "nav/aids/basemap/basemap_aid.h"

#include "nav/maps/relief.h"

namespace triptych::nav {
namespace {

/// A match's error is mostly the map's own, so seeing the same patch again adds little.
std::vector<CellLedger::Entry> entriesOf(const Registration& found) {
  constexpr double kOwnVarianceRatio = 0.5;
  std::vector<CellLedger::Entry> entries;
  entries.reserve(found.matches.size());
  for (const MapMatch& match : found.matches) entries.push_back({match.on_map, kOwnVarianceRatio});
  return entries;
}

auto posesOf(const std::map<int, Pose>& frames) {
  return [&frames](int frame, const VectorXd& errors) {
    const Eigen::Index column = 6 * std::distance(frames.begin(), frames.find(frame));
    MatrixXd by_errors = MatrixXd::Zero(6, errors.size());
    by_errors.middleCols<6>(column).setIdentity();
    return std::pair(corrected(frames.at(frame), errors.segment<6>(column)), by_errors);
  };
}

}  // namespace

std::vector<Vector3d> landmarksOf(const Filter& filter, const SequentialAid& images) {
  const PoseTable poses(filter.state().poses);
  std::vector<Vector3d> landmarks;
  for (const auto& [id, track] : images.tracks()) {
    const LandmarkFit fit = fitLandmark(track, poses, {});
    if (fit.has_depth && fit.is_sound) landmarks.push_back(landmarkPosition(track, poses, fit));
  }
  return landmarks;
}

BasemapAid::BasemapAid(const Basemap& map, const std::optional<TerrainMap>& terrain)
    : map_(map), terrain_(terrain), tie_(kBasemap, map.shiftSigma() * Vector3d(1, 1, 0)) {
  if (terrain) terrain_tie_.emplace(kTerrainMap, terrain->shiftSigma());
}

GroundSigmas BasemapAid::uncertaintyOf(const Filter& filter, double height_m) const {
  const MatrixXd both = filter.covariance({tie_.block(), BlockId::pose(filter.state().newestFrame())});
  MatrixXd ground = MatrixXd::Zero(2, both.cols());  // The Jacobian of the ground below, relative to the map.
  ground.leftCols<2>() = -Matrix2d::Identity();
  ground.middleCols<2>(3 + kPosition).setIdentity();
  ground.middleCols<2>(3 + kAttitude) << 0, height_m, -height_m, 0;
  const MatrixXd inertial = filter.covariance({BlockId::inertial()});
  const double speed_sigma = worstSigma(inertial.block<2, 2>(kVelocity, kVelocity));
  return {std::hypot(worstSigma(ground * both * ground.transpose()), tie_.inflation()),
          std::sqrt(inertial(kAttitude + 2, kAttitude + 2)),
          speed_sigma / std::hypot(filter.state().inertial.velocity.norm(), 5 * speed_sigma),
          std::hypot(std::sqrt(inertial(kPosition + 2, kPosition + 2)), tie_.inflation())};
}

std::optional<UpdateRecord> BasemapAid::update(Filter& filter, const SequentialAid& images, const Camera& camera,
                                               std::optional<double> height_m, bool is_held, bool is_on) {
  constexpr double kLongestPause = 4;  // s
  tie_.follow(filter);
  if (terrain_tie_ && !filter.state().shifts.contains(kTerrainMap)) terrain_tie_->follow(filter);
  if (ledger_) ledger_->follow(tie_.variance(filter));
  const InertialState before = filter.state().inertial;
  const double view_m = shorterSideOnGround(camera, height_m.value_or(0));
  const GroundSigmas uncertainty = uncertaintyOf(filter, height_m.value_or(0));
  // A wide search is slow, so after each failure it waits for more new ground.
  const double patience = uncertainty.place_m > view_m / 4 ? std::clamp(failures_ - 4, 1, 6) : 1;
  const double stride_m = patience * std::max(view_m, kAmplePixels * map_.pixelSize()) / 3;
  if (last_try_ && before.t - last_try_->t < patience * kLongestPause &&
      (before.world_from_body.position - last_try_->world_from_body.position).norm() < stride_m)
    return std::nullopt;
  last_try_ = before;
  if (!is_on) return std::nullopt;

  const auto& window = filter.state().poses;
  const bool takes_window = view_m < kAmplePixels * map_.pixelSize() || failures_ > 0;
  const std::map<int, Pose> frames(takes_window ? window.begin() : std::prev(window.end()), window.end());
  Registration found =
      map_.locate(filter.world(), frames, landmarksOf(filter, images), filter.state().shifts.at(kBasemap), uncertainty);
  const MatrixXd inertial = filter.covariance({BlockId::inertial()});
  const double lead =
      weak_.add(filter.world(), found, before.t, worstSigma(inertial.block<2, 2>(kVelocity, kVelocity)));
  MapFix result = fix(filter, frames, found, lead, 0);
  if (!result.isAccepted() && tie_.inflation() > 0)
    result = fix(filter, frames, std::move(found), lead, tie_.inflation());
  tie_.note(result.outcome, is_held);
  failures_ = result.isAccepted() ? 0 : failures_ + 1;
  is_locked_ = result.isAccepted() || (is_locked_ && tie_.inflation() == 0);
  if (result.isAccepted()) weak_.clear();

  UpdateRecord& record = result.record;
  record.t = before.t;
  record.kind = Aid::kBasemap;
  for (const auto& entry : frames) record.frames.push_back(entry.first);
  last_try_ = filter.state().inertial;
  if (record.accepted) record.innovation_m = errorOf(before, *last_try_).segment<3>(kPosition).norm();
  return std::move(record);
}

MapFix BasemapAid::fix(Filter& filter, const std::map<int, Pose>& frames, Registration found, double lead,
                       double inflation_m) {
  constexpr double kUnknownGround = 1000;  // m
  const bool has_heights = terrain_ && standOnTerrain(*terrain_, filter.world(), found);
  std::vector<BlockId> blocks{tie_.block()};
  for (const auto& entry : frames) blocks.push_back(BlockId::pose(entry.first));
  const Eigen::Index size = 6 + 6 * std::ssize(frames);
  if (has_heights) blocks.push_back(terrain_tie_->block());
  BasemapProblem problem{MatrixXd::Identity(size, size), posesOf(frames), filter.state().shifts.at(kBasemap)};
  const MatrixXd shared = filter.covariance(blocks);
  problem.covariance.topLeftCorner(shared.rows(), shared.cols()) = shared;
  problem.covariance.diagonal().head<3>().array() += square(inflation_m);
  problem.ground_shift_m = has_heights ? filter.state().shifts.at(kTerrainMap).z() : 0;
  problem.ground_unit_m = has_heights ? 1 : kUnknownGround;
  if (!ledger_ && found.record.reason.empty()) ledger_.emplace(found.patch_m);
  if (ledger_) problem.shares = ledger_->sharesOf(entriesOf(found));

  MapFix result = fixOnBasemap(filter.world(), found, problem, lead, is_locked_);
  if (!result.isAccepted()) return result;
  if (inflation_m > 0) {
    recoveries_.push_back(
        {filter.state().inertial.t, Aid::kBasemap, result.fit.error.head<3>().norm(), tie_.yield(filter)});
  }
  filter.updateAbsolute(result.fit.rowsOn(blocks));
  ledger_->spend(entriesOf(found));
  found.sigma_m *= std::max(result.fit.misfit, 1.0);
  ties_.push_back({std::move(found), std::move(problem.shares), has_heights});
  return result;
}

}  // namespace triptych::nav
