#pragma once

#include "nav/aids/cooperative/cooperation.h"
#include "nav/aids/loop/triplet_update.h"

namespace triptych::nav {

/// One Kalman filter over every vehicle and every pose that a later triplet will need. Each observation corrects them
/// all, so it is the limit of what cooperation can give. Its cost grows with the square of all that it holds.
///
/// The vehicles' own filters do the strapdown and hold their own blocks of the covariance.
class CentralFilter {
 public:
  /// A filter's index is its vehicle's number. They must outlive this one, and take no update but through it.
  explicit CentralFilter(std::vector<Filter*> filters);

  /// Takes in the update that a vehicle's filter has just committed, after `prepare`. Only one may come between them.
  void prepare(int vehicle);
  void spread(int vehicle);

  /// Holds the pose that is the newest of its vehicle's filter.
  void keep(const FrameOfVehicle& frame);
  void drop(const FrameOfVehicle& frame);
  /// The frames must be held. The tracks number them 0, 1 and 2.
  UpdateRecord apply(const SharedTriplet& frames, std::vector<Track> tracks, const Camera& camera,
                     const TripletOptions& options);

 private:
  struct Held {
    Pose pose;  ///< In its vehicle's world.
    std::vector<int> entries;
    Matrix6d from_entries = Matrix6d::Identity();  ///< Gives its error. It saves rewriting their rows at each update.
  };

  std::vector<int> allot(Eigen::Index count);
  void replace(std::vector<int>& entries, const MatrixXd& rows, const MatrixXd& covariance);
  void spread(int vehicle, const MatrixXd& observed_with_all);

  std::vector<Filter*> filters_;
  std::vector<std::vector<int>> entries_;  ///< Of each filter's error at its last checkpoint.
  std::map<FrameOfVehicle, Held> held_;
  MatrixXd joint_;
  std::vector<int> free_;
};

}  // namespace triptych::nav
