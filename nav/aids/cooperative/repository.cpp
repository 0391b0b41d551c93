#include "nav/aids/cooperative/repository.h"

#include <algorithm>

#include "nav/aids/loop/triplet_rating.h"

namespace triptych::nav {

Repository::Repository(Options options, StoredPoses& stored, SharedPoints& shared)
    : options_(std::move(options)), stored_(stored), shared_(shared) {
  for (const SharedTriplet& triplet : options_.triplets) {
    Named& named = named_.emplace_back();
    for (const auto& [vehicle, frame] : std::span(triplet).first<2>()) {
      if (vehicle == options_.vehicle) named.frames.push_back(frame);
    }
  }
}

void Repository::keepNamed(Filter& filter, Named& named) {
  if (named.kept.size() == named.frames.size() || named.frames[named.kept.size()] != newest_frame_) return;
  named.kept.push_back(filter.keepPose(newest_frame_));
  if (named.kept.size() < named.frames.size()) return;
  named.key = stored_.store(filter, named.kept);
  stored_.letGo(*named.key);
  for (const BlockId block : named.kept) filter.removePose(block);
}

void Repository::update(Filter& filter, ImagePoints& points) {
  constexpr std::size_t kMostPairs = 1000;
  newest_frame_ = filter.state().newestFrame();
  for (Named& named : named_) keepNamed(filter, named);
  std::optional<Keyframe> keyframe = options_.keeps_pairs ? maker_.update(filter, stored_, points) : std::nullopt;
  if (!keyframe) return;
  stored_.letGo(keyframe->key);
  shared_.shelve(keyframe->frames[0]);
  pairs_.push_back({std::move(*keyframe)});
  if (pairs_.size() <= kMostPairs) return;
  stored_.erase(pairs_.front().keyframe.key);
  shared_.unshelve(pairs_.front().keyframe.frames[0]);
  pairs_.pop_front();
}

/// The pair predicted to be best in view, and those that place recognition finds and that could be in view.
std::vector<Repository::Pair*> Repository::candidatesFor(const Query& query, int asker, const Pose& own_from_asker) {
  constexpr double kPlausibleSigmas = 4;
  const Camera& camera = query.frame.features->camera;
  const Pose pose = own_from_asker * query.frame.world_from_camera;
  const Matrix3d turn = own_from_asker.rotation.toRotationMatrix();
  const Matrix3d asked = turn * query.position_covariance * turn.transpose();
  const std::vector<int> alike = shared_.shelvedLike(*query.frame.features);
  std::vector<Pair*> candidates;
  Pair* expected = nullptr;
  double most_in_view = 0;
  for (Pair& pair : pairs_) {
    const Matrix3d own = stored_.covariance(pair.keyframe.key).block<3, 3>(kPosition, kPosition);
    const auto better_axes = (own.diagonal().array() < asked.diagonal().array()).count();
    if (better_axes < (options_.must_be_better_on_every_axis ? 3 : 1) || pair.served.contains(asker)) continue;
    const double sigmas = pair.keyframe.sigmasOutOfView(camera, pose, own + asked);
    if (sigmas < kPlausibleSigmas && std::ranges::count(alike, pair.keyframe.frames[0]) > 0) {
      candidates.push_back(&pair);
    } else if (const double share = sigmas == 0 ? pair.keyframe.shareInView(camera, pose) : 0; share > most_in_view) {
      most_in_view = share;
      expected = &pair;
    }
  }
  if (expected != nullptr) candidates.push_back(expected);
  return candidates;
}

Reply Repository::replyWith(const Query& query, int key, std::span<const int> frames, bool is_current) {
  Reply reply{query.number, {}, stored_.shared().share(key, query.held), stored_.shared().held(), is_current};
  for (const int frame : frames)
    reply.frames.push_back({frame, stored_.poses(key).at(reply.frames.size()), shared_.featuresOf(frame)});
  return reply;
}

std::optional<Reply> Repository::answer(const Query& query, int asker, const Pose& own_from_asker) {
  if (query.triplet) {
    const Named& named = named_.at(*query.triplet);
    if (!named.key) return std::nullopt;
    return replyWith(query, *named.key, named.frames, named.frames.back() == newest_frame_);
  }
  Pair* best = nullptr;
  int most_common = kFewestMatches - 1;
  for (Pair* pair : candidatesFor(query, asker, own_from_asker)) {
    const auto [first, second] = pair->keyframe.frames;
    const int common = countCommon(
        shared_.match({shared_.featuresOf(first).get(), shared_.featuresOf(second).get(), query.frame.features.get()}));
    if (common <= most_common) continue;
    most_common = common;
    best = pair;
  }
  if (best == nullptr) return std::nullopt;
  best->served.insert(asker);
  return replyWith(query, best->keyframe.key, best->keyframe.frames, best == &pairs_.back());
}

}  // namespace triptych::nav
