#pragma once

#include <optional>
#include <string_view>

#include "nav/sensors/lens_model.h"

namespace triptych::app {

/// The model that a name of ours, Kalibr's, EuRoC's, ROS's or Orthority's stands for, in lower case.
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
