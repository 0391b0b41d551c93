#pragma once

#include <functional>

#include "app/settings/options.h"
#include "nav/navigator/image_aids.h"
#include "nav/simulation/point_scene.h"
#include "terrain/surface/invented_terrain.h"

namespace triptych::test {

/// Ground whose height is a function of the metres north and east of where a `HillFlight` starts. NaN is a void.
class ShapedGround : public terrain::HeightField {
 public:
  explicit ShapedGround(std::function<double(const Vector2d&)> height, double spacing_m = 30)
      : height_(std::move(height)), spacing_(spacing_m) {}

  [[nodiscard]] std::optional<double> heightAt(const nav::Geodetic& place) const override;
  [[nodiscard]] double spacing() const override { return spacing_; }

 private:
  std::function<double(const Vector2d&)> height_;
  double spacing_;
};

/// A flight at 200 m/s and 1,000 m above the mean ground, whose camera reports points of that ground once a second.
struct HillFlight {
  static constexpr nav::Geodetic kGround{46, 8, 500};

  struct Options {
    double seconds = 20;
    double sigma_position_m = 100;
    Vector3d undeclared_error_m = Vector3d::Zero();  ///< Of the start, on top of what its sigma draws.
    double gnss_until_s = 0;
    nav::TerrainMethod method = nav::TerrainMethod::kTracks;
    nav::SwitchedOff off;
  };

  /// The ground and the model are not kept.
  HillFlight(const nav::Surface& ground, const nav::Surface& model, const Options& options, std::uint64_t seed = 1);

  [[nodiscard]] int accepted() const;

  std::vector<nav::UpdateRecord> fixes;
  std::vector<nav::MapRecovery> recoveries;
  Vector3d error;  ///< This and the next are of the last position.
  Vector3d sigma;
};

}  // namespace triptych::test
