#pragma once

#include <set>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

// How wrong a declared calibration may be, as one sigma, when the smoother tests it.
constexpr double kBoresightSigma = radians(2);
constexpr double kTimeOffsetSigma = 0.2;
constexpr double kDeclaredFocalShare = 0.05;
/// The share of those sigmas that a part keeps while it is held. It gives what a good calibration leaves: 0.04 degrees,
/// 4 ms and 0.1%.
constexpr double kHeldShare = 0.02;

/// The first four are intrinsics of a lens. The last two belong to a mount: its extrinsic rotation and its clock.
enum class CalibrationPart { kFocalLength, kCentre, kDistortion, kReadout, kBoresight, kTimeOffset };

/// Which parts of a calibration self-calibration may change.
struct CalibrationFreedom {
  std::set<CalibrationPart> tested;
  std::set<CalibrationPart> refined;  ///< Those of them that were found wrong. The rest stay as declared.
};

/// The self-calibration result for one part. Units are pixels, seconds and radians; the distortion is its model's first
/// four coefficients.
struct CalibrationEstimate {
  enum class Verdict { kUnobservable, kAgrees, kRefined };

  CalibrationPart part = CalibrationPart::kFocalLength;
  int owner = 0;  ///< The lens or the mount.
  Verdict verdict = Verdict::kUnobservable;
  VectorXd declared;
  VectorXd value;
  VectorXd sigma;
};

}  // namespace triptych::nav
