#include "app/review/triplet_bench.h"

#include <tbb/parallel_for.h>

#include "app/pipeline/triplets/triplet_checks.h"
#include "app/project/frame_repository.h"
#include "app/review/frame_passes.h"
#include "mosaic/places/place_index.h"
#include "nav/job/input_error.h"
#include "nav/loops/triplet_update.h"

namespace triptych::app {
namespace {

/// Takes what the project's repository has. Features that it lacks are added to it, for the run that is to follow, or
/// held here if the project cannot be written to.
class BenchStore : public mosaic::FrameStore {
 public:
  explicit BenchStore(const fs::path& folder) : repository_(folder, Database::Access::kUpdate) {}

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override {
    const std::scoped_lock lock(mutex_);
    return held_.contains(key) ? held_.at(key) : repository_.loadFeatures(key);
  }
  void saveFeatures(const std::string& key, const mosaic::Features& features) override {
    const std::scoped_lock lock(mutex_);
    try {
      repository_.saveFeatures(key, features);
    } catch (const std::runtime_error&) {
      held_[key] = features;
    }
  }
  std::optional<mosaic::Matches> loadMatches(const std::string& key) override {
    const std::scoped_lock lock(mutex_);
    return tried_.contains(key) ? tried_.at(key) : repository_.loadMatches(key);
  }
  void saveMatches(const std::string& key, const mosaic::Matches& matches) override {
    constexpr std::size_t kMost = 1000;
    const std::scoped_lock lock(mutex_);
    if (tried_.size() == kMost) tried_.clear();
    tried_[key] = matches;
  }

 private:
  FrameRepository repository_;
  std::mutex mutex_;
  std::map<std::string, mosaic::Features> held_;
  std::map<std::string, mosaic::Matches> tried_;
};

std::vector<fs::path> filesOf(const Solution& solution) {
  std::vector<fs::path> files;
  for (const FrameResult& frame : solution.frames) files.push_back(frame.file);
  return files;
}

/// The variances that a frame's error has gained since an earlier one. The floors keep a refined or overconfident
/// solution from contradicting the points.
Vector6d variancesGained(const FrameResult& from, const FrameResult& to) {
  constexpr double kLeastShareOfBaseline = 0.005;
  constexpr double kLeastAngle = radians(0.05);
  const Matrix6d carry = nav::carriedError(*from.world_from_camera, *to.world_from_camera);
  Vector6d least = Vector6d::Constant(square(kLeastAngle));
  least.segment<3>(nav::kPosition)
      .setConstant(square(kLeastShareOfBaseline) *
                   (to.world_from_camera->position - from.world_from_camera->position).squaredNorm());
  return (to.covariance - carry * from.covariance * carry.transpose()).diagonal().cwiseAbs().cwiseMax(least);
}

MatrixXd jointCovariance(const Solution& solution, const nav::Triplet& frames) {
  const FrameResult& first = solution.frames[frames[0]];
  MatrixXd from_first(18, 6);
  VectorXd gained = VectorXd::Zero(18);
  for (Eigen::Index i = 0; i < 3; ++i) {
    const FrameResult& frame = solution.frames[frames[i]];
    from_first.middleRows<6>(6 * i) = nav::carriedError(*first.world_from_camera, *frame.world_from_camera);
    if (i > 0) gained.segment<6>(6 * i) = variancesGained(first, frame);
  }
  return from_first * first.covariance * from_first.transpose() + MatrixXd(gained.asDiagonal());
}

/// Sound ones first, then those that gain much, then those with many points.
auto rankOf(const TripletPreview& preview) {
  const nav::TripletRating& rating = preview.rating;
  return std::tuple(rating.verdict, rating.sigma_after_m > rating.sigma_before_m / 2, -rating.common_points);
}

}  // namespace

TripletBench::TripletBench(const fs::path& project_folder, const Solution& solution)
    : solution_(solution),
      store_(std::make_unique<BenchStore>(project_folder)),
      library_(filesOf(solution), mosaic::FrameLibrary::Depth::kFindFeatures, *store_) {}

TripletBench::~TripletBench() = default;

TripletPreview TripletBench::preview(nav::Triplet frames, const Settings& settings) const {
  std::ranges::sort(frames);
  if (auto fault = faultOfFrames(frames, solution_.frames)) return {frames, *fault};
  tbb::parallel_for(0, 3, [&](int i) {
    if (const std::string& fault = library_.facts(frames[i]).fault; !fault.empty())
      throw InputError(solution_.frames[frames[i]].file.string(), fault, "Restore the image");
  });
  const Options options = parseSettings(settings);
  const CameraOfFrame camera_of = [&](int frame) -> const nav::Camera& { return solution_.frames[frame].camera; };
  TripletPreview result{.frames = frames, .pairs = matchTriplet(library_, camera_of, frames)};
  for (mosaic::MatchedPair& pair : result.pairs)
    options.points.applyTo(pair.matches, pair.first, pair.second, {camera_of(pair.first), camera_of(pair.second)});

  std::map<int, nav::Pose> poses;
  for (const int frame : frames) poses[frame] = solution_.frames[frame].world_from_camera.value();
  result.rating = nav::rateTriplet(poses, jointCovariance(solution_, frames), tracksOf(result.pairs, camera_of),
                                   camera_of(frames[2]), options.method.constraint);
  if (const auto& fitted = result.rating.fitted_poses; !fitted.empty()) {
    const Vector3d& before = poses[frames[2]].position;
    result.correction_ned = solution_.world.worldFromNed(before).conjugate() * (fitted.at(frames[2]).position - before);
  }
  return result;
}

const mosaic::PlaceIndex& TripletBench::places(Progress& progress) const {
  const std::scoped_lock lock(places_mutex_);
  if (places_) return *places_;
  library_.surveyAll(progress);
  auto index = std::make_unique<mosaic::PlaceIndex>();
  progress.begin("Indexing places", solution_.frames.size());
  for (int frame = 0; frame < std::ssize(solution_.frames); ++frame) {
    if (library_.facts(frame).fault.empty()) index->add(frame, *library_.features(frame));
    progress.advance();
  }
  places_ = std::move(index);
  return *places_;
}

std::vector<TripletPreview> TripletBench::partnersOf(int frame, const Settings& settings, Progress& progress) const {
  constexpr std::size_t kMostOfEachKind = 4;
  const mosaic::PlaceIndex& index = places(progress);
  if (solution_.frames.at(frame).status == FrameStatus::kRejected || !library_.facts(frame).fault.empty()) return {};
  const auto [first, last] = passOver(solution_.frames, frame);
  const auto is_other_pass = [&, from = first, to = last](int other) {
    return (other < from || other > to) && solution_.frames[other].status != FrameStatus::kRejected;
  };
  std::set<int> others;
  for (const int other : index.search(*library_.features(frame), kMostOfEachKind, is_other_pass)) others.insert(other);
  for (const int other : framesOver(solution_.frames, frame, kMostOfEachKind, is_other_pass)) others.insert(other);

  progress.begin("Trying partners", others.size());
  std::map<nav::Triplet, TripletPreview> found;
  for (const int other : others) {
    const auto [earlier, later] = std::minmax(other, frame);
    for (const int mate : matesOf(solution_.frames, earlier)) {
      if (mate >= later) continue;
      TripletPreview tried = preview({earlier, mate, later}, settings);
      const nav::TripletRating::Verdict verdict = tried.rating.verdict;
      if (verdict != nav::TripletRating::Verdict::kUnusable) found[tried.frames] = tried;
      if (verdict == nav::TripletRating::Verdict::kGood) break;
      progress.throwIfCancelled();
    }
    progress.advance();
  }
  std::vector<TripletPreview> ranked;
  for (auto& entry : found) ranked.push_back(std::move(entry.second));
  std::ranges::stable_sort(ranked, {}, rankOf);
  return ranked;
}

}  // namespace triptych::app
