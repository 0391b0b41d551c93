#include "app/formats/word_lists.h"
#include "app/formats/words.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {

KittiCalibration parseKittiCalibration(std::string_view text) {
  KittiCalibration calibration;
  for (const std::string_view line : split(text, "\n")) {
    const Words words = wordsOf(line, ": \t\r");
    if (const auto numbers = words.empty() ? std::nullopt : numbersOf(std::span(words).subspan(1)))
      calibration[std::string(words[0])] = *numbers;
  }
  return calibration;
}

// OXTS axes are forward, left and up, and its yaw is counterclockwise from east.
bool addOxtsRecord(std::string_view text, double t, Streams& streams) {
  enum Column {
    kRoll = 3,
    kPitch,
    kYaw,
    kNorthward,
    kEastward,
    kUpward = 10,
    kForce,
    kRate = 17,
    kPositionSigma = 23,
    kVelocitySigma,
    kStatus,
    kCount = 30
  };
  const auto row = numbersOf(wordsOf(text, " \t\r\n"));
  if (!row || row->size() != kCount) return false;
  const std::vector<double>& v = *row;
  const Vector3d flip(1, -1, -1);
  streams.heights = Heights::kSeaLevel;
  streams.imu.push_back({t, flip.cwiseProduct(Vector3d(&v[kRate])), flip.cwiseProduct(Vector3d(&v[kForce]))});
  streams.attitudes.push_back({t, nav::rotationFromRpy({v[kRoll], -v[kPitch], kPi / 2 - v[kYaw]})});
  const double sigma = std::max(v[kPositionSigma], 0.05);
  streams.fixes.push_back({t,
                           {v[0], v[1], v[2]},
                           sigma,
                           2 * sigma,
                           Vector3d(v[kNorthward], v[kEastward], -v[kUpward]),
                           std::max(v[kVelocitySigma], 0.1)});
  return true;
}

}  // namespace triptych::app
