#pragma once

#include <mutex>

#include "app/geolocation/ground_point.h"
#include "app/geolocation/video_player.h"
#include "app/settings/annotations.h"
#include "terrain/surface/height_field.h"

namespace triptych::app {

/// One picture of a flight: any frame of its video, or else one of its frames by number.
struct Moment {
  double t = 0;
  int frame = -1;  ///< Negative in a video.

  bool operator==(const Moment&) const = default;
};

/// Gives every picture of a flight its pose, and every pixel its place. Safe to use from several threads.
class Geolocator {
 public:
  /// The first two must outlive it. The solution may be a rough one, from the telemetry alone, and there may be no
  /// terrain model.
  Geolocator(const Flight& recording, const Solution& solution, std::shared_ptr<const terrain::HeightField> terrain);

  [[nodiscard]] const Flight& recording() const { return recording_; }
  [[nodiscard]] const Solution& solution() const { return solution_; }
  [[nodiscard]] const nav::WorldFrame& world() const { return solution_.world; }
  /// Null if nothing tells the ground's height.
  [[nodiscard]] const terrain::HeightField* ground() const { return ground_.get(); }

  /// The picture nearest in time, or so many after that. Nothing if the flight has none.
  [[nodiscard]] std::optional<Moment> momentNear(double t, int steps = 0) const;
  [[nodiscard]] std::optional<Moment> momentOf(const Annotation::Sighting& sighting) const;
  [[nodiscard]] Annotation::Sighting sightingAt(const Moment& moment, std::vector<Vector2d> pixels) const;
  /// RGB, at full size. Throws `InputError`.
  [[nodiscard]] cv::Mat pictureAt(const Moment& moment) const;

  /// Quick. Between keyframes it follows the telemetry or the IMU, and its covariance allows for what they miss.
  [[nodiscard]] std::optional<FrameResult> viewAt(const Moment& moment) const;
  /// The same, but then registered on the nearest keyframe. It decodes the frame, unless that is given.
  [[nodiscard]] std::optional<FrameResult> exactViewAt(const Moment& moment, const VideoFrame* decoded = nullptr) const;

  /// In the world frame. Nothing if the pixel's ray meets no ground.
  [[nodiscard]] std::optional<Vector3d> groundAt(const FrameResult& view, const Vector2d& pixel) const;
  [[nodiscard]] std::optional<GroundPoint> locate(const FrameResult& view, const Vector2d& pixel) const;
  [[nodiscard]] bool isOnModel(const nav::Geodetic& place) const { return terrain_ && terrain_->heightAt(place); }

 private:
  /// The pose of the camera or of the body as it was recorded, which tells how it moved between keyframes.
  [[nodiscard]] std::optional<nav::Pose> guideAt(double t) const;
  [[nodiscard]] std::optional<FrameResult> interpolated(double t) const;
  [[nodiscard]] const FrameResult& keyframeNear(double t) const;
  [[nodiscard]] std::optional<FrameResult> registered(const FrameResult& guess, const VideoFrame& decoded) const;
  [[nodiscard]] VideoFrame decode(double t) const;

  const Flight& recording_;
  const Solution& solution_;
  std::shared_ptr<const terrain::HeightField> terrain_;
  std::shared_ptr<const terrain::HeightField> ground_;
  std::vector<const FrameResult*> keyframes_;  ///< Those with a pose.
  double wobble_ = 0;  ///< How far the attitude strays from an even turn between two of them (rad).
  mutable std::mutex mutex_;
  mutable std::optional<VideoPlayer> player_;
  mutable std::map<double, FrameResult> exact_views_;
};

}  // namespace triptych::app
