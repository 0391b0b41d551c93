#pragma once

#include "nav/aids/cooperative/cooperation.h"
#include "nav/aids/loop/triplet_update.h"

namespace triptych::nav {

/// A centralised Kalman filter over all vehicles and every pose that a later triplet needs. Each observation corrects
/// them all, so it is the benchmark for cooperation. Its cost grows with the square of its state's size.
///
/// The vehicles' own filters do the strapdown integration and hold their own blocks of the covariance.
class CentralFilter {
 public:
  /// A filter's index is its vehicle's number. They must outlive this one, and take no update but through it.
  explicit CentralFilter(std::vector<Filter*> filters);

  /// Call `prepare` before an update of a vehicle's filter, and `spread` after it to correct the other states. Only one
  /// update may come between them.
  void prepare(int vehicle);
  void spread(int vehicle);

  /// Adds a frame's pose to the joint state. It must be the newest in its vehicle's filter.
  void keep(const FrameOfVehicle& frame);
  void drop(const FrameOfVehicle& frame);
  /// The frames must be held. The tracks number them 0, 1 and 2.
  UpdateRecord apply(const SharedTriplet& frames, std::vector<Track> tracks, const Camera& camera,
                     const TripletOptions& options);

 private:
  struct Held {
    Pose pose;  ///< In its vehicle's world.
    std::vector<int> entries;
    Matrix6d from_entries = Matrix6d::Identity();  ///< Maps the entries to its error, which saves rewriting their rows.
  };

  std::vector<int> allot(Eigen::Index count);
  void replace(std::vector<int>& entries, const MatrixXd& rows, const MatrixXd& covariance);
  void spread(int vehicle, const MatrixXd& observed_with_all);

  std::vector<Filter*> filters_;
  std::vector<std::vector<int>> entries_;  ///< Where each filter's error, as of its last epoch, lies in `joint_`.
  std::map<FrameOfVehicle, Held> held_;
  MatrixXd joint_;
  std::vector<int> free_;
};

}  // namespace triptych::nav
