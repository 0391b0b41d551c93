#pragma once

#include <functional>
#include <memory>

#include "nav/filter/filter.h"
#include "nav/tracks/landmark.h"
#include "nav/tracks/triplet.h"

namespace triptych::nav {

/// Three frames, where the filter holds their poses, and their points.
struct TripletViews {
  Triplet frames{};
  std::array<BlockId, 3> blocks;
  std::vector<Track> tracks;

  [[nodiscard]] std::map<int, Pose> posesIn(const State& state) const;
};

/// Where the images put the third frame, and how far off its ground is.
struct Location {
  Vector3d position;
  double range_m = 0;
};

/// Triangulates from the first two poses, and solves the third's position, which is linear given its attitude.
std::optional<Location> locateThird(const std::vector<Track>& tracks, const std::map<int, Pose>& poses);

/// Adapts a three-frame model to wherever the filter holds those poses. It starts the fit where the images put the
/// third frame, since the inertial prior may be kilometres away.
class TripletModel : public Model {
 public:
  /// Called once the fit has come to its starting point.
  using Factory = std::function<std::unique_ptr<Model>(const State& three_poses)>;

  /// The views must outlive the model.
  TripletModel(const TripletViews& views, Factory make) : views_(views), make_(std::move(make)) {}

  Linearisation linearise(const State& state) override;
  bool revise(const State& state) override { return model_->revise({.poses = views_.posesIn(state)}); }
  Rows guess(const State& state) override;

 private:
  const TripletViews& views_;
  Factory make_;
  std::unique_ptr<Model> model_;
};

}  // namespace triptych::nav
