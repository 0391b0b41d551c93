#pragma once

#include "nav/aids/cooperative/shared_points.h"
#include "nav/geometry/surface.h"
#include "nav/simulation/sensors.h"
#include "nav/tracks/labelled_points.h"

namespace triptych::nav {

/// A simulated scene of point landmarks, and a camera that observes them with noise. An observation has the same noise
/// each time it is requested, as in a stored image.
class PointScene : public LabelledPoints, public SharedPoints {
 public:
  struct Options {
    Camera camera;
    double height_m = 0;  ///< Of the mean ground, below the world's origin.
    double relief_m = 0;  ///< From the lowest landmark to the highest.
    int points = 60;      ///< In a frame that looks down from the origin's height, and in each of `triplets`.
    double sigma_px = 1;
    /// These get points of their own, drawn on the ground that all three frames show, as in the papers.
    std::vector<Triplet> triplets;
    const Surface* ground = nullptr;  ///< If there is one, landmarks lie on it. It must outlive the scene.
    WorldFrame world;
    /// The landmarks' spacing, which by default follows from `points`. Scenes with the same spacing, seed, world and
    /// ground have the same landmarks.
    std::optional<double> spacing_m;
    int vehicle = 0;  ///< Each has its own image noise.
  };

  /// `cameras` are the true poses, by frame.
  PointScene(Options options, std::vector<Pose> cameras, std::uint64_t seed);

  [[nodiscard]] const Camera& cameraOf(int /*frame*/) const override { return options_.camera; }
  std::vector<Track> triplet(const Triplet& frames) override;
  [[nodiscard]] std::optional<double> heightAboveGround(const Filter& /*filter*/,
                                                        std::optional<double> /*scene_depth*/) const override {
    return options_.height_m;
  }

  std::shared_ptr<const FrameFeatures> featuresOf(int frame) override;
  std::vector<Track> match(const std::array<const FrameFeatures*, 3>& frames) override;
  void shelve(int frame) override;
  void unshelve(int frame) override;
  std::vector<int> shelvedLike(const FrameFeatures& features) override;

  [[nodiscard]] double spacing() const { return cell_m_; }

 private:
  using Cell = std::pair<long, long>;
  struct Features;

  [[nodiscard]] std::optional<Vector3d> groundAt(int frame, const Vector2d& pixel, double rise_m) const;
  [[nodiscard]] Vector3d onGround(const Vector3d& point) const;
  [[nodiscard]] std::optional<Observation> sight(int frame, const Vector3d& landmark, std::uint64_t identity) const;
  const Sightings& sightingsOf(int frame) override;
  [[nodiscard]] std::vector<Track> drawFor(const Triplet& frames) const;

  Options options_;
  std::vector<Pose> cameras_;
  std::uint64_t seed_;
  double cell_m_;  ///< Each square of this side holds one landmark.
  std::map<int, Sightings> sightings_;
  std::map<Cell, int> landmarks_;
  std::vector<Cell> cells_;                   ///< By landmark.
  std::map<Cell, std::vector<int>> shelved_;  ///< The frames that show each landmark.
};

}  // namespace triptych::nav
