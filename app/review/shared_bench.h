#pragma once

#include "app/review/triplet_bench.h"
#include "app/settings/vehicle_names.h"

namespace triptych::app {

/// The predicted effect of a cooperative update on three frames of several vehicles.
struct SharedPreview {
  NamedTriplet frames;   ///< In order of time, unless they are unusable. The last one's vehicle would be corrected.
  TripletPreview trial;  ///< In it, the frames are numbered 0, 1 and 2.
};

/// Like `TripletBench`, but across the vehicles of a project. It treats their errors as independent, so for vehicles
/// that have already cooperated it overestimates what a triplet will gain.
class SharedBench {
 public:
  struct Member {
    std::string name;
    const Solution* solution = nullptr;
    const TripletBench* bench = nullptr;  ///< Null if it has no frames.
  };

  /// What the members point to must outlive the bench.
  explicit SharedBench(std::vector<Member> members) : members_(std::move(members)) {}

  /// Throws `InputError` for an unknown vehicle or a lost image.
  [[nodiscard]] SharedPreview preview(const NamedTriplet& frames, const Settings& settings) const;
  /// The usable triplets that join a frame to other vehicles' frames of its ground, the best first.
  [[nodiscard]] std::vector<SharedPreview> partnersOf(const NamedFrame& frame, const Settings& settings,
                                                      Progress& progress) const;

 private:
  [[nodiscard]] const Member& memberNamed(const std::string& name) const;
  [[nodiscard]] std::optional<SharedPreview> bestWithMate(const NamedFrame& earlier, const NamedFrame& later,
                                                          const Settings& settings) const;

  std::vector<Member> members_;
};

}  // namespace triptych::app
