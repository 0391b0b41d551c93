#include "app/review/triplet_bench.h"

#include <tbb/parallel_for.h>

#include "app/log/log.h"
#include "app/pipeline/matching/triplet_checks.h"
#include "app/project/frame_repository.h"
#include "app/review/frame_passes.h"
#include "app/settings/options.h"
#include "mosaic/places/place_index.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Reads from the project's repository. New features are saved there for the next run, or kept in memory if it cannot
/// be written. Trial matches stay in memory.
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
    } catch (const std::runtime_error& error) {
      logCause("The features are held in memory alone", error);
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

}  // namespace

TripletBench::TripletBench(const fs::path& results_folder, const Solution& solution, const Settings& run_with)
    : solution_(solution),
      store_(std::make_unique<BenchStore>(results_folder)),
      library_(filesOf(solution), mosaic::FrameLibrary::Depth::kFindFeatures, *store_, {},
               parseSettings(run_with).library) {}

TripletBench::~TripletBench() = default;

TripletPreview TripletBench::preview(nav::Triplet frames, const Settings& settings) const {
  std::ranges::sort(frames);
  if (auto fault = faultOfFrames(frames, solution_.frames)) return {frames, *fault};
  tbb::parallel_for(0, 3, [&](int i) { std::ignore = featuresOf(frames[i]); });

  const Options options = parseSettings(settings);
  const CameraOfFrame camera_of = [&](int frame) -> const nav::Camera& { return solution_.frames[frame].camera; };
  TripletPairs pairs = matchTriplet(library_, camera_of, frames);
  for (mosaic::MatchedPair& pair : pairs)
    options.points.applyTo(pair.matches, pair.first, pair.second, {camera_of(pair.first), camera_of(pair.second)});
  return rateFrames(frames, {TrialFrame{&solution_, frames[0]}, {&solution_, frames[1]}, {&solution_, frames[2]}},
                    std::move(pairs), *options.method.form);
}

mosaic::KeyedFeatures TripletBench::featuresOf(int frame) const {
  if (const std::string& fault = library_.facts(frame).fault; !fault.empty())
    throw InputError("invalid-triplet", solution_.frames[frame].file.string(), fault, "Restore the image");
  return library_.keyedFeatures(frame);
}

std::vector<int> TripletBench::framesLike(const mosaic::Features& features, std::size_t most,
                                          Progress& progress) const {
  return places(progress).search(features, most,
                                 [&](int frame) { return solution_.frames[frame].status != FrameStatus::kRejected; });
}

const mosaic::PlaceIndex& TripletBench::places(Progress& progress) const {
  const std::scoped_lock lock(places_mutex_);
  if (places_) return *places_;
  library_.inspectAll(progress);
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
  std::ranges::stable_sort(ranked, ranksBefore);
  return ranked;
}

}  // namespace triptych::app
