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

std::string lensEntryOf(const nav::Lens& lens) {
  const nav::Camera camera = lens.camera.zoomed(1 / lens.zoom);
  return fmt::format(
      "  - width: {}\n    height: {}\n    fx: {:.4f}\n    fy: {:.4f}\n    cx: {:.4f}\n    cy: {:.4f}\n"
      "    distortion: [{:.8f}]\n{}    readout_s: {:.6f}\n",
      camera.width, camera.height, camera.fx, camera.fy, camera.cx, camera.cy,
      fmt::join(std::span(camera.distortion).first(camera.isFisheye() ? 4 : 5), ", "),
      camera.isFisheye() ? "    model: equidistant\n" : "", lens.readout_s);
}

std::string correctionOf(const nav::Mount& mount, const nav::MountCorrection& added, const char* indent) {
  const Vector3d boresight =
      degrees(1) * nav::logRotation(nav::expRotation(added.boresight) * nav::expRotation(mount.corrected.boresight));
  return fmt::format("{0}corrections:\n{0}  boresight_deg: [{1:.5f}]\n{0}  time_offset_s: {2:.6f}\n", indent,
                     fmt::join(boresight, ", "), mount.corrected.time_offset_s + added.time_offset_s);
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

std::string toCalibrationFile(const Flight& flight, std::span<const nav::Lens> lenses,
                              std::span<const nav::MountCorrection> added,
                              std::span<const nav::CalibrationEstimate> estimates) {
  std::string text = "format: 1\ncameras:\n";
  if (flight.mounts.size() == 1) {
    for (const nav::Lens& lens : flight.zooms() ? lenses.first(1) : lenses) text += lensEntryOf(lens);
    if (!added.empty()) text += correctionOf(flight.mounts[0], added[0], "");
  } else {
    for (std::size_t mount = 0; mount < flight.mounts.size(); ++mount) {
      text += lensEntryOf(*std::ranges::find(lenses, static_cast<int>(mount), &nav::Lens::mount));
      if (!added.empty()) text += correctionOf(flight.mounts[mount], added[mount], "    ");
    }
  }
  for (const nav::CalibrationEstimate& estimate : estimates) {
    if (estimate.verdict == nav::CalibrationEstimate::Verdict::kRefined)
      text += fmt::format("# {}: {}\n", labelOf(estimate.part), valueText(estimate));
  }
  return text;
}

}  // namespace triptych::app
