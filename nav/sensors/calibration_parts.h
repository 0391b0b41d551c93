#pragma once

#include <set>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// The first four are a lens's, and the last two a mount's.
enum class CalibrationPart { kFocalLength, kCentre, kDistortion, kReadout, kBoresight, kTimeOffset };

/// Which parts of a calibration are in doubt.
struct CalibrationFreedom {
  std::set<CalibrationPart> tested;
  std::set<CalibrationPart> refined;  ///< Those of them that were found wrong. The rest stay as declared.
};

/// What a flight says of one part. Units are pixels, seconds and radians; the distortion is its model's first four
/// coefficients.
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
