#include "app/results/calibration_text.h"

#include <fmt/format.h>

#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

std::string textOf(const nav::CalibrationEstimate& estimate, const VectorXd& values, bool with_sigmas) {
  constexpr std::array kUnits{" px", " px", "", " s", "°", " s"};
  constexpr std::array kDecimals{1, 1, 4, 4, 3, 4};
  const auto part = static_cast<std::size_t>(estimate.part);
  std::vector<std::string> numbers;
  for (Eigen::Index i = 0; i < values.size(); ++i) {
    numbers.push_back(fmt::format("{:.{}f}", unitOf(estimate.part) * values[i], kDecimals.at(part)));
    if (with_sigmas)
      numbers.back() += fmt::format(" ± {:.{}f}", unitOf(estimate.part) * estimate.sigma[i], kDecimals.at(part));
  }
  return fmt::format("{}{}", fmt::join(numbers, ", "), kUnits.at(part));
}

}  // namespace

std::string labelOf(nav::CalibrationPart part) {
  return std::array{"Focal length", "Principal point", "Distortion", "Shutter readout", "Boresight", "Time offset"}.at(
      static_cast<std::size_t>(part));
}

std::string valueText(const nav::CalibrationEstimate& estimate) {
  return textOf(estimate, estimate.value, true);
}

std::string declaredText(const nav::CalibrationEstimate& estimate) {
  return textOf(estimate, estimate.declared, false);
}

std::string toCalibrationFile(const Flight& flight, std::span<const nav::Lens> lenses, const MountCorrection& added,
                              std::span<const nav::CalibrationEstimate> estimates) {
  std::string text = "format: 1\ncameras:\n";
  for (const nav::Lens& lens : flight.zooms() ? lenses.first(1) : lenses) {
    const nav::Camera camera = lens.camera.zoomed(1 / lens.zoom);
    text += fmt::format(
        "  - width: {}\n    height: {}\n    fx: {:.4f}\n    fy: {:.4f}\n    cx: {:.4f}\n    cy: {:.4f}\n"
        "    distortion: [{:.8f}]\n    readout_s: {:.6f}\n",
        camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy, fmt::join(camera.distortion, ", "),
        lens.readout_s);
  }
  if (flight.hasImu()) {
    const Vector3d boresight =
        degrees(1) * nav::logRotation(nav::expRotation(added.boresight) * nav::expRotation(flight.corrected.boresight));
    text +=
        fmt::format("corrections:\n  boresight_deg: [{:.5f}, {:.5f}, {:.5f}]\n  time_offset_s: {:.6f}\n", boresight.x(),
                    boresight.y(), boresight.z(), flight.corrected.time_offset_s + added.time_offset_s);
  }
  for (const nav::CalibrationEstimate& estimate : estimates) {
    if (estimate.verdict == nav::CalibrationEstimate::Verdict::kRefined)
      text += fmt::format("# {}: {}\n", labelOf(estimate.part), valueText(estimate));
  }
  return text;
}

}  // namespace triptych::app
