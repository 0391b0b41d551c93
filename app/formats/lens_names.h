#pragma once

#include <optional>
#include <string_view>

#include "nav/sensors/lens_model.h"

namespace triptych::app {

/// The lens model for a lower-case name as Triptych, Kalibr, EuRoC, ROS or Orthority writes it.
inline std::optional<nav::LensModel::Kind> findLensModel(std::string_view name) {
  using enum nav::LensModel::Kind;
  for (const char* known :
       {"radtan", "radial-tangential", "plumb_bob", "rational_polynomial", "pinhole", "brown", "opencv", "none"}) {
    if (name == known) return kRadialTangential;
  }
  for (const char* known : {"equidistant", "equi", "fisheye", "kannala_brandt"}) {
    if (name == known) return kEquidistant;
  }
  return std::nullopt;
}

}  // namespace triptych::app
