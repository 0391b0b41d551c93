#pragma once

#include "nav/aids/cooperative/messages.h"
#include "nav/aids/loop/triplet_update.h"
#include "nav/correlation/stored_poses.h"

namespace triptych::nav {

/// One frame of a reply.
struct OfferedFrame {
  const Message* message = nullptr;
  std::size_t index = 0;

  [[nodiscard]] const Reply& reply() const { return std::get<Reply>(message->body); }
  [[nodiscard]] const SentFrame& frame() const { return reply().frames.at(index); }
};

/// Both frames of one reply, in its order, or one frame from each of two replies.
using Offer = std::array<OfferedFrame, 2>;

/// A three-view update on two frames that were sent and one of the filter's own, tried on a copy of the filter.
struct SharedUpdate {
  Offer offer;
  int key = 0;  ///< Of the sent poses, among the stored ones. Erase it afterwards.
  std::vector<BlockId> recalled;
  TripletUpdate update;
};

/// `own` is where the filter holds the pose of the frame that has these `features`.
SharedUpdate tryOffer(const Offer& offer, BlockId own, const FrameFeatures& features, const Filter& filter,
                      StoredPoses& stored, SharedPoints& points, const TripletOptions& options);

/// The matrix that rotates the errors of `poses` poses from one world frame to another.
MatrixXd turnOfErrors(const Pose& to_from_world, int poses);

}  // namespace triptych::nav
