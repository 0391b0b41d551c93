#include "nav/aids/cooperative/cooperative_aid.h"

#include <algorithm>
#include <ctime>

namespace triptych::nav {
namespace {

double threadSeconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// The named triplet's first two frames, if they have all come.
std::optional<Offer> namedOffer(const SharedTriplet& frames, const std::map<int, Message>& replies) {
  if (!replies.contains(frames[0].vehicle) || !replies.contains(frames[1].vehicle)) return std::nullopt;
  return Offer{OfferedFrame{&replies.at(frames[0].vehicle), 0},
               {&replies.at(frames[1].vehicle), frames[0].vehicle == frames[1].vehicle ? 1U : 0U}};
}

/// The reason to reject an automatic update although its points fit, or empty.
std::string ambiguityOf(const TripletUpdate& update, const Filter& before) {
  constexpr double kSmallShareOfRange = 0.1;
  if (update.rating.verdict != TripletRating::Verdict::kGood &&
      update.record.innovation_m > kSmallShareOfRange * update.rating.range_m)
    return update.rating.remarks.at(0);  // A large correction may come from ground that only looks alike.
  if (!(update.filter.positionVariance() < before.positionVariance()))
    return "the other vehicle knows little that this one does not, so the update would gain nothing";
  return "";
}

}  // namespace

CooperativeAid::CooperativeAid(Membership membership, const UpdateMethod& method, Navigator& navigator,
                               StoredPoses& stored, SharedPoints& shared)
    : membership_(std::move(membership)),
      options_{method},
      navigator_(navigator),
      stored_(stored),
      shared_(shared),
      repository_(
          {membership_.vehicle, membership_.asks, membership_.triplets, method.form->traits().follows_all_correlations},
          stored, shared) {
  stored.begin(navigator.filter());
}

Geodetic CooperativeAid::place() const {
  const Filter& filter = navigator_.filter();
  return filter.world().toGeodetic(filter.state().inertial.world_from_body.position);
}

void CooperativeAid::send(std::optional<int> to, decltype(Message::body) body) {
  outbox_.push_back({membership_.vehicle, to, navigator_.filter().world(), std::move(body)});
}

void CooperativeAid::addFrame(ImagePoints& points, double noise_scale) {
  constexpr double kRounding = 1e-6;
  constexpr std::size_t kMostOpen = 4;
  Filter& filter = navigator_.filter();
  const FrameOfVehicle newest{membership_.vehicle, filter.state().newestFrame()};
  options_.noise_scale = noise_scale;
  repository_.update(filter, points);
  bool is_named = false;
  for (int i = 0; i < std::ssize(membership_.triplets); ++i) {
    if (membership_.triplets[i][2] != newest) continue;
    is_named = true;
    ask(i);
  }
  const double t = filter.state().inertial.t;
  if (!membership_.asks || t + kRounding < asked_t_ + membership_.link.query_every_s) return;
  asked_t_ = t;
  if (!is_named && open_.size() < kMostOpen && !membership_.frames_off.contains(newest.frame)) ask(std::nullopt);
}

/// The frame's pose stays in the filter until the replies are in, so the update reaches the present through it.
void CooperativeAid::ask(std::optional<int> triplet) {
  Filter& filter = navigator_.filter();
  const auto [frame, pose] = *filter.state().poses.rbegin();
  const Query query{++queries_,
                    {frame, pose, shared_.featuresOf(frame)},
                    filter.covariance({BlockId::pose(frame)}).block<3, 3>(kPosition, kPosition),
                    stored_.shared().held(),
                    triplet};
  const double delay = membership_.link.delay_s;
  OpenQuery& open =
      open_.emplace_back(OpenQuery{query, filter.keepPose(frame), filter.state().inertial.t + delay + delay});
  send(std::nullopt, query);
  if (!triplet) return;
  triplets_asked_.insert(*triplet);
  if (auto own = repository_.answer(query, membership_.vehicle, {}))
    open.replies[membership_.vehicle] = {membership_.vehicle, membership_.vehicle, filter.world(), std::move(*own)};
}

void CooperativeAid::receive(double t, const Message& message) {
  if (const auto* query = std::get_if<Query>(&message.body)) {
    if (auto reply = repository_.answer(*query, message.from, navigator_.filter().world().from(message.world)))
      send(message.from, std::move(*reply));
  } else if (const auto* reply = std::get_if<Reply>(&message.body)) {
    for (OpenQuery& open : open_) {
      if (open.query.number == reply->query) open.replies.emplace(message.from, message);
    }
  } else if (const auto* notice = std::get_if<Notice>(&message.body)) {
    stored_.shared().hear(notice->nodes);
  } else {
    learn(t, message.from, std::get<Correction>(message.body));
  }
}

void CooperativeAid::learn(double t, int from, const Correction& correction) {
  if (correction.number <= corrected_by_[from]) return;
  corrected_by_[from] = correction.number;
  navigator_.advanceTo(t);
  Filter& filter = navigator_.filter();
  const Vector3d before = filter.state().inertial.world_from_body.position;
  stored_.learn(filter, correction.innovation, correction.value);
  record({.inliers = correction.inliers,
          .accepted = true,
          .innovation_m = (filter.state().inertial.world_from_body.position - before).norm()},
         correction.frames);
}

double CooperativeAid::deadline() const {
  return open_.empty() ? std::numeric_limits<double>::infinity() : open_.front().deadline;
}

SharedTriplet CooperativeAid::framesOf(const OpenQuery& open, const Offer& offer) const {
  return {FrameOfVehicle{offer[0].message->from, offer[0].frame().number},
          {offer[1].message->from, offer[1].frame().number},
          {membership_.vehicle, open.query.frame.number}};
}

void CooperativeAid::record(UpdateRecord record, const SharedTriplet& frames) {
  record.t = navigator_.filter().state().inertial.t;
  record.kind = Aid::kCooperative;
  record.frames.clear();
  for (const auto& [vehicle, frame] : frames) {
    record.frames.push_back(frame);
    record.vehicles.push_back(membership_.names.at(vehicle));
    if (record.accepted && vehicle == membership_.vehicle) inliers_[frame] += record.inliers;
  }
  navigator_.record(std::move(record));
}

SharedUpdate CooperativeAid::attempt(const OpenQuery& open, const Offer& offer) {
  TripletOptions options = options_;
  options.is_named = open.query.triplet.has_value();
  const SharedTriplet frames = framesOf(open, offer);
  for (std::size_t i = 0; i < frames.size() && options.is_named; ++i) {
    options.shares[i] /= static_cast<double>(std::ranges::count_if(
        membership_.triplets, [&](const SharedTriplet& other) { return std::ranges::count(other, frames[i]) > 0; }));
  }
  const Filter& filter = navigator_.filter();
  SharedUpdate tried = tryOffer(offer, open.pose, *open.query.frame.features, filter, stored_, shared_, options);
  UpdateRecord& record = tried.update.record;
  if (record.accepted && !options.is_named) {
    record.reason = ambiguityOf(tried.update, filter);
    record.accepted = record.reason.empty();
  }
  return tried;
}

/// Tries the least uncertain pairs first. Two frames of one vehicle have a precise relative pose, so frames from two
/// vehicles are a last resort.
std::vector<SharedUpdate> CooperativeAid::attemptAll(const OpenQuery& open) {
  constexpr std::size_t kMostPairs = 2;
  std::vector<SharedUpdate> attempts;
  if (open.query.triplet) {
    const SharedTriplet& frames = membership_.triplets[*open.query.triplet];
    if (const auto offer = namedOffer(frames, open.replies)) {
      attempts.push_back(attempt(open, *offer));
    } else {
      record({.reason = "the other frames did not arrive: they cannot be used, or a message was lost or out of range, "
                        "or their vehicle had left"},
             frames);
    }
    return attempts;
  }
  std::vector<const Message*> replies;
  for (const auto& entry : open.replies) replies.push_back(&entry.second);
  std::ranges::stable_sort(replies, {}, [](const Message* message) {
    return std::get<Reply>(message->body).error.covariance.diagonal().segment<3>(kPosition).sum();
  });
  for (std::size_t i = 0; i < std::min(replies.size(), kMostPairs); ++i) {
    attempts.push_back(attempt(open, {OfferedFrame{replies[i], 0}, {replies[i], 1}}));
    if (attempts.back().update.record.accepted) return attempts;
  }
  if (replies.size() >= 2) attempts.push_back(attempt(open, {OfferedFrame{replies[0], 1}, {replies[1], 1}}));
  return attempts;
}

void CooperativeAid::adopt(const OpenQuery& open, SharedUpdate& best) {
  std::map<int, const Reply*> participants;
  for (const OfferedFrame& offered : best.offer) {
    if (membership_.link.updates_participants && offered.reply().is_current &&
        offered.message->from != membership_.vehicle)
      participants[offered.message->from] = &offered.reply();
  }
  Filter& trial = best.update.filter;
  ++notices_;
  if (participants.empty()) {
    stored_.accept(trial, best.key, best.recalled);
  } else {
    const auto [key, value] = stored_.acceptKeepingInnovation(trial, best.key, best.recalled);
    for (const auto& [vehicle, reply] : participants) {
      send(vehicle, Correction{notices_, framesOf(open, best.offer), best.update.record.inliers,
                               stored_.shared().share(key, reply->held), value});
    }
    stored_.erase(key);
  }
  navigator_.filter() = std::move(trial);
  send(std::nullopt, Notice{notices_, stored_.shared().takeNewNodes()});
}

void CooperativeAid::conclude() {
  const double began = threadSeconds();
  const OpenQuery open = std::move(open_.front());
  open_.pop_front();
  if (!open.replies.empty()) navigator_.advanceTo(open.deadline);
  for (SharedUpdate& tried : attemptAll(open)) {
    record(tried.update.record, framesOf(open, tried.offer));
    if (tried.update.record.accepted) {
      adopt(open, tried);
      costs_.push_back({open.deadline, threadSeconds() - began});
    }
    stored_.erase(tried.key);
  }
  navigator_.filter().removePose(open.pose);
}

void CooperativeAid::finish() {
  for (int i = 0; i < std::ssize(membership_.triplets); ++i) {
    if (membership_.triplets[i][2].vehicle == membership_.vehicle && !triplets_asked_.contains(i))
      record({.reason = "the last frame cannot be used, or was taken outside the navigation's time"},
             membership_.triplets[i]);
  }
}

}  // namespace triptych::nav
