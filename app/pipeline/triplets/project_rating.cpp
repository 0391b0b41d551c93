#include "app/pipeline/triplets/project_rating.h"

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/pipeline/triplets/triplet_checks.h"
#include "app/pipeline/triplets/triplet_tracks.h"
#include "app/project/frame_repository.h"
#include "nav/loops/triplet_update.h"

namespace triptych::app {
namespace {

/// Takes what the project's repository has, and keeps what is new to itself.
class ReadingStore : public mosaic::FrameStore {
 public:
  explicit ReadingStore(const fs::path& folder) : repository_(folder) {}

  std::optional<mosaic::Features> loadFeatures(const std::string& key) override {
    const std::scoped_lock lock(mutex_);
    return found_.contains(key) ? found_.at(key) : repository_.loadFeatures(key);
  }
  void saveFeatures(const std::string& key, const mosaic::Features& features) override {
    const std::scoped_lock lock(mutex_);
    found_[key] = features;
  }
  std::optional<mosaic::Matches> loadMatches(const std::string& key) override { return repository_.loadMatches(key); }
  void saveMatches(const std::string& /*key*/, const mosaic::Matches& /*matches*/) override {}

 private:
  FrameRepository repository_;
  std::mutex mutex_;
  std::map<std::string, mosaic::Features> found_;
};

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

MatrixXd jointCovariance(const std::array<const FrameResult*, 3>& frames) {
  MatrixXd from_first(18, 6);
  VectorXd gained = VectorXd::Zero(18);
  for (Eigen::Index i = 0; i < 3; ++i) {
    from_first.middleRows<6>(6 * i) = nav::carriedError(*frames[0]->world_from_camera, *frames[i]->world_from_camera);
    if (i > 0) gained.segment<6>(6 * i) = variancesGained(*frames[0], *frames[i]);
  }
  return from_first * frames[0]->covariance * from_first.transpose() + MatrixXd(gained.asDiagonal());
}

}  // namespace

nav::TripletRating rateTriplet(const Project& project, const Solution& solution, nav::Triplet frames) {
  std::ranges::sort(frames);
  if (auto fault = faultOfFrames(frames, solution.frames)) return *fault;
  // The three are numbered from 0 here.
  std::array<const FrameResult*, 3> chosen{};
  std::vector<fs::path> files;
  std::map<int, nav::Pose> poses;
  for (int i = 0; i < 3; ++i) {
    chosen[i] = &solution.frames[frames[i]];
    files.push_back(chosen[i]->file);
    poses[i] = chosen[i]->world_from_camera.value();
  }
  ReadingStore store(project.folder);
  Progress unwatched;
  const mosaic::FrameLibrary library(files, mosaic::FrameLibrary::Depth::kFindFeatures, store, unwatched);
  for (int i = 0; i < 3; ++i) {
    if (const std::string& fault = library.facts(i).fault; !fault.empty())
      throw InputError(files[i].string(), fault, "Restore the image");
  }
  const CameraOfFrame camera_of = [&](int i) -> const nav::Camera& { return chosen[i]->camera; };
  return nav::rateTriplet(poses, jointCovariance(chosen),
                          tracksOf(matchTriplet(library, camera_of, {0, 1, 2}), camera_of), chosen[2]->camera,
                          parseSettings(project.settings).method.constraint);
}

std::vector<Fact> factsOf(const nav::TripletRating& rating) {
  std::vector<Fact> facts{{"Verdict", nameOf(rating.verdict)}, {"Common points", std::to_string(rating.common_points)}};
  if (rating.range_m > 0) {
    facts.emplace_back("Baselines", fmt::format("{:.3g} m and {:.3g} m, at a range of {:.3g} m",
                                                rating.stored_baseline_m, rating.loop_baseline_m, rating.range_m));
    facts.emplace_back(
        "Parallax", fmt::format("{:.1f}° and {:.1f}°", degrees(rating.stored_parallax), degrees(rating.loop_parallax)));
    facts.emplace_back("Conditioning", fmt::format("{:.2f}; the points place the third frame to {:.2g} m at worst",
                                                   rating.conditioning, rating.fix_sigma_m));
    facts.emplace_back(
        "Its sigma", fmt::format("{:.2f} m before, about {:.2f} m after", rating.sigma_before_m, rating.sigma_after_m));
  }
  for (const std::string& remark : rating.remarks) facts.emplace_back("Note", remark);
  return facts;
}

std::string describeAsJson(const nav::TripletRating& rating) {
  const auto figure = [&](double value) { return rating.range_m > 0 ? Json(value) : Json(); };
  return toText({{"verdict", nameOf(rating.verdict)},
                 {"remarks", rating.remarks},
                 {"common_points", rating.common_points},
                 {"stored_baseline_m", figure(rating.stored_baseline_m)},
                 {"loop_baseline_m", figure(rating.loop_baseline_m)},
                 {"range_m", figure(rating.range_m)},
                 {"stored_parallax_deg", figure(degrees(rating.stored_parallax))},
                 {"loop_parallax_deg", figure(degrees(rating.loop_parallax))},
                 {"fix_sigma_m", figure(rating.fix_sigma_m)},
                 {"conditioning", figure(rating.conditioning)},
                 {"sigma_before_m", figure(rating.sigma_before_m)},
                 {"sigma_after_m", figure(rating.sigma_after_m)}});
}

}  // namespace triptych::app
