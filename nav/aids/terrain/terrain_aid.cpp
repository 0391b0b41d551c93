#include "nav/aids/terrain/terrain_aid.h"

#include "nav/aids/terrain/relief_fix.h"
#include "nav/aids/terrain/window_relief.h"

namespace triptych::nav {

/// The landmarks that are ready for a fix.
struct TerrainAid::Harvest {
  std::vector<Landmark> landmarks;
  std::map<int, int> last_frames;  ///< By track.
  bool is_due = false;             ///< Whether some are about to leave the window.
};

TerrainAid::TerrainAid(const TerrainMap& map)
    : map_(map), tie_(kTerrainMap, map.shiftSigma()), ledger_(map.cellSize()) {}

/// A landmark is used only once, so while the last fix holds, it waits until more observations would add little. If the
/// position is lost, it is used at once.
TerrainAid::Harvest TerrainAid::harvest(const Filter& filter, const SequentialAid& images) const {
  const auto& window = filter.state().poses;
  const PoseTable poses(window);
  const bool is_full = std::ssize(window) + 1 >= images.window();
  const int middle = std::next(window.begin(), std::ssize(window) / 2)->first;
  Harvest result;
  for (const auto& [id, track] : images.tracks()) {
    const auto used = used_through_.find(id);
    if (used != used_through_.end() && used->second >= track.front().frame) continue;
    const LandmarkFit fit = fitLandmark(track, poses, {});
    if (!fit.has_depth || !isInlier(track, fit, images.noiseScale())) continue;
    const bool is_old = is_full && track.front().frame < middle;
    if (is_locked_ && !is_old &&
        uncertaintyOf(track, poses, fit).covariance(2, 2) > square(map_.sigma_m / 2 / images.noiseScale()))
      continue;
    result.landmarks.push_back({&track, fit});
    result.last_frames[id] = track.back().frame;
    result.is_due |= is_full && track.front().frame == window.begin()->first;
  }
  return result;
}

std::vector<CellLedger::Entry> TerrainAid::entriesOf(const std::vector<ReliefPoint>& points) const {
  std::vector<CellLedger::Entry> entries;
  entries.reserve(points.size());
  for (const ReliefPoint& point : points) entries.push_back({point.position, point.noise(2, 2) / square(map_.sigma_m)});
  return entries;
}

void TerrainAid::dropSpent(Relief& relief) const {
  constexpr double kLeastShare = 0.1;
  const std::vector<double> shares = ledger_.sharesOf(entriesOf(relief.points));
  for (std::size_t i = 0; i < shares.size(); ++i) relief.points[i].share = shares[i];
  std::erase_if(relief.points, [&](const ReliefPoint& point) { return point.share < kLeastShare; });
}

std::optional<UpdateRecord> TerrainAid::update(Filter& filter, const SequentialAid& images, bool is_held, bool is_on) {
  constexpr std::size_t kAmplePoints = 60;
  tie_.follow(filter);
  ledger_.follow(tie_.variance(filter));
  // After each failure it waits longer, so that a try brings more new ground, but never so long that tracks are lost.
  const int pause = std::clamp(2 * failures_, is_locked_ ? images.window() / 3 : 0, images.window() - 2);
  if (++frames_waited_ < pause) return std::nullopt;
  const Harvest ready = harvest(filter, images);
  if (ready.landmarks.empty() || (!ready.is_due && ready.landmarks.size() < kAmplePoints)) return std::nullopt;
  const std::vector<ReliefPoint> recent =
      reliefOf(ready.landmarks, PoseTable(filter.state().poses), images.noiseScale(), map_.cellSize());
  auto [relief, blocks] = gathered_.joinedWith(filter, tie_.block(), recent);
  const std::size_t cells = relief.points.size();
  dropSpent(relief);
  if (std::ssize(relief.points) < kFewestCells && relief.points.size() < cells) return std::nullopt;

  frames_waited_ = 0;
  for (const auto& [id, frame] : ready.last_frames) used_through_[id] = frame;
  std::erase_if(used_through_, [&](const auto& entry) { return entry.second < filter.state().poses.begin()->first; });
  if (!is_on) return std::nullopt;
  const Vector3d before = filter.state().inertial.world_from_body.position;
  if (hypothesis_) hypothesis_->cells_awaited -= std::ssize(recent);
  MapFix result = fix(filter, std::move(relief), blocks);
  if (result.outcome == MapFix::Outcome::kInconclusive) {
    gathered_.add(filter, recent);
  } else {
    gathered_.clear(filter);
  }
  tie_.note(result.outcome, is_held);
  const bool is_contradicted = result.outcome == MapFix::Outcome::kContradicted;
  is_locked_ = (result.isAccepted() && !result.record.is_height_only) || (is_locked_ && !is_contradicted);
  has_height_ = result.isAccepted() || (has_height_ && !is_contradicted);
  failures_ = result.isAccepted() ? 0 : failures_ + 1;

  UpdateRecord& record = result.record;
  record.t = filter.state().inertial.t;
  record.kind = Aid::kTerrain;
  for (const auto& entry : filter.state().poses) record.frames.push_back(entry.first);
  if (record.accepted) record.innovation_m = (filter.state().inertial.world_from_body.position - before).norm();
  return std::move(record);
}

bool TerrainAid::holds(const Filter& filter, const Relief& relief, MapFix& result) {
  constexpr double kAgreement = 14;  // Chi-square, for three freedoms.
  if (result.outcome == MapFix::Outcome::kContradicted || (result.isAccepted() && !result.is_doubtful))
    hypothesis_.reset();
  if (!result.isAccepted() || !result.is_doubtful) return false;
  const MatrixXd by_error = relief.centreByError();
  const Hypothesis own{filter.state().inertial.t, by_error * result.fit.error,
                       by_error * result.fit.covariance * by_error.transpose(), std::ssize(relief.points) / 2};
  const auto agreesWith = [&](const Hypothesis& earlier) {
    const Matrix3d drift =
        square(own.t - earlier.t) * filter.covariance({BlockId::inertial()}).block<3, 3>(kVelocity, kVelocity);
    return squaredMahalanobis(own.correction - earlier.correction, own.covariance + earlier.covariance + drift) <
           kAgreement;
  };
  if (!hypothesis_ || !agreesWith(*hypothesis_)) {
    hypothesis_ = own;
  } else if (hypothesis_->cells_awaited <= 0 && result.may_confirm) {
    hypothesis_.reset();
    return false;
  }
  result.holdAsHypothesis();
  return true;
}

MapFix TerrainAid::fix(Filter& filter, Relief relief, const std::vector<BlockId>& blocks) {
  MapFix result = fixOnRelief(map_, filter.world(), relief, is_locked_, has_height_);
  const bool is_inflated = tie_.inflation() > 0 && !result.isAccepted();
  if (is_inflated) {
    relief.covariance.diagonal().head<3>().array() += square(tie_.inflation());
    result = fixOnRelief(map_, filter.world(), relief, false);
  }
  if (holds(filter, relief, result) || !result.isAccepted()) return result;
  if (is_inflated) {
    recoveries_.push_back({filter.state().inertial.t, Aid::kTerrain, (relief.centreByError() * result.fit.error).norm(),
                           tie_.yield(filter)});
  }
  filter.updateAbsolute(result.fit.rowsOn(blocks));
  for (ReliefPoint& point : relief.points) point.position += point.by_error * result.fit.error;
  ledger_.spend(entriesOf(relief.points));
  return result;
}

}  // namespace triptych::nav
