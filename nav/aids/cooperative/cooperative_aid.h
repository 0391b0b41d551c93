#pragma once

#include <utility>

#include "nav/aids/cooperative/repository.h"
#include "nav/aids/cooperative/shared_update.h"
#include "nav/filter/navigator.h"

namespace triptych::nav {

/// What a vehicle is told of its group before it flies.
struct Membership {
  int vehicle = 0;
  std::vector<std::string> names;  ///< Of all vehicles, by number.
  LinkOptions link;
  bool asks = true;  ///< Whether it sends queries automatically, and keeps frames for others' queries.
  std::vector<SharedTriplet> triplets;
  std::set<int> frames_off;  ///< No query is made of these.
};

/// An accepted update's time in the flight, and the processor's time that the asker spent on it.
struct UpdateCost {
  double t = 0;
  double seconds = 0;
};

/// One vehicle's side of the cooperative paper's protocol for cooperative localisation. It knows the other vehicles
/// only through messages.
class CooperativeAid {
 public:
  /// All that is passed by reference must outlive the aid, and the navigator must be at its start.
  CooperativeAid(Membership membership, const UpdateMethod& method, Navigator& navigator, StoredPoses& stored,
                 SharedPoints& shared);

  /// Stores the filter's newest frame if it makes a keyframe, and broadcasts a query if one is due.
  void addFrame(ImagePoints& points, double noise_scale);
  /// Here and below, `t` is no earlier than the last frame and no later than the next.
  void receive(double t, const Message& message);
  /// When the replies to the oldest open query will all be in, or infinity.
  [[nodiscard]] double deadline() const;
  /// Call it at the deadline. Makes the best update that the replies allow.
  void conclude();
  /// Records as rejected the named triplets that were never reached.
  void finish();

  std::vector<Message> takeOutbox() { return std::exchange(outbox_, {}); }
  /// The vehicle's estimated position.
  [[nodiscard]] Geodetic place() const;
  [[nodiscard]] const std::vector<UpdateCost>& costs() const { return costs_; }
  /// By own frame, the number of inliers in the accepted updates that used it.
  [[nodiscard]] const std::map<int, int>& inliers() const { return inliers_; }

 private:
  struct OpenQuery {
    Query query;
    BlockId pose;
    double deadline = 0;
    std::map<int, Message> replies;  ///< By sender, so a repeated one counts once.
  };

  void send(std::optional<int> to, decltype(Message::body) body);
  void ask(std::optional<int> triplet);
  void learn(double t, int from, const Correction& correction);
  [[nodiscard]] SharedUpdate attempt(const OpenQuery& open, const Offer& offer);
  [[nodiscard]] std::vector<SharedUpdate> attemptAll(const OpenQuery& open);
  void adopt(const OpenQuery& open, SharedUpdate& best);
  [[nodiscard]] SharedTriplet framesOf(const OpenQuery& open, const Offer& offer) const;
  void record(UpdateRecord record, const SharedTriplet& frames);

  Membership membership_;
  TripletOptions options_;
  Navigator& navigator_;
  StoredPoses& stored_;
  SharedPoints& shared_;
  Repository repository_;
  std::deque<OpenQuery> open_;
  std::vector<Message> outbox_;
  double asked_t_ = -std::numeric_limits<double>::infinity();
  int queries_ = 0;
  int notices_ = 0;
  std::map<int, int> corrected_by_;  ///< By sender, the number of the last correction that was applied.
  std::set<int> triplets_asked_;
  std::vector<UpdateCost> costs_;
  std::map<int, int> inliers_;
};

}  // namespace triptych::nav
