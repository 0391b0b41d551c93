#include "nav/aids/cooperative/shared_update.h"

namespace triptych::nav {
namespace {

int adopt(const Offer& offer, const WorldFrame& world, StoredPoses& stored) {
  std::vector<Pose> poses;
  std::vector<BorrowedError> errors;
  for (const OfferedFrame& offered : offer) {
    const Pose own_from_sender = world.from(offered.message->world);
    const MatrixXd turn = turnOfErrors(own_from_sender, static_cast<int>(offered.reply().frames.size()));
    poses.push_back(own_from_sender * offered.frame().world_from_camera);
    if (offer[0].message != offer[1].message) {
      errors.push_back({&offered.reply().error, turn.middleRows<6>(6 * static_cast<Eigen::Index>(offered.index))});
    } else if (errors.empty()) {
      errors.push_back({&offered.reply().error, turn});
    }
  }
  return stored.adopt(std::move(poses), errors);
}

}  // namespace

MatrixXd turnOfErrors(const Pose& to_from_world, int poses) {
  const int size = 6 * poses;
  MatrixXd turn = MatrixXd::Zero(size, size);
  for (int at = 0; at < size; at += 3) turn.block<3, 3>(at, at) = to_from_world.rotation.toRotationMatrix();
  return turn;
}

SharedUpdate tryOffer(const Offer& offer, BlockId own, const FrameFeatures& features, const Filter& filter,
                      StoredPoses& stored, SharedPoints& points, const TripletOptions& options) {
  std::vector<Track> tracks =
      points.match({offer[0].frame().features.get(), offer[1].frame().features.get(), &features});
  // In formation the camera may have no baseline to a sent frame, and two-view points then constrain nothing.
  std::erase_if(tracks, [](const Track& track) { return track.size() < 3; });
  const int key = adopt(offer, filter.world(), stored);
  Filter trial = filter;
  const std::vector<BlockId> sent = stored.recall(trial, key);
  return {offer, key, sent,
          tryTriplet(trial, {{0, 1, 2}, {sent[0], sent[1], own}, std::move(tracks)}, features.camera, options)};
}

}  // namespace triptych::nav
