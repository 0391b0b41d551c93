#include "app/import/calibration/orthority_camera.h"

#include "app/import/calibration/flight_yaml.h"

namespace triptych::app {
namespace {

/// The focal length is in the unit of `sensor_size`, or without one is a fraction of the image's longer side. The
/// principal point's offset is always such a fraction.
nav::Camera readOrthorityCamera(const YamlMap& section) {
  const nav::LensModel::Kind model = lensModelNamed(section.text("type"), section.placeOf("type"));
  const std::vector<double> sides = section.numbers("im_size", 2, 2);
  const Eigen::Array2d size(sides[0], sides[1]);
  if ((size < 1).any() || (size > 1e5).any() || (size != size.floor()).any())
    throw InputError("invalid-calibration", section.placeOf("im_size"), "this is not an image's size",
                     "Give its width and height in pixels");
  const std::vector<double> focal =
      section.isList("focal_len") ? section.numbers("focal_len", 1, 2) : std::vector{section.number("focal_len")};
  Eigen::Array2d sensor = size / size.maxCoeff();
  if (section.has("sensor_size")) sensor = Eigen::Array2d(section.numbers("sensor_size", 2, 2).data());
  if ((sensor <= 0).any())
    throw InputError("invalid-calibration", section.placeOf("sensor_size"), "the sensor has no size",
                     "Give it in the focal length's unit");
  const Eigen::Array2d offset(section.numberOr("cx", 0, {-1, 1}), section.numberOr("cy", 0, {-1, 1}));
  const Eigen::Array2d centre = (size - 1) / 2 + offset * size.maxCoeff();
  nav::Camera camera{static_cast<int>(size.x()),
                     static_cast<int>(size.y()),
                     focal.front() * size.x() / sensor.x(),
                     focal.back() * size.y() / sensor.y(),
                     centre.x(),
                     centre.y(),
                     {},
                     model};
  const std::vector<std::string> keys = camera.isFisheye() ? std::vector<std::string>{"k1", "k2", "k3", "k4"}
                                                           : std::vector<std::string>{"k1", "k2", "p1", "p2", "k3"};
  std::ranges::transform(keys, camera.distortion.begin(),
                         [&](const std::string& key) { return section.numberOr(key, 0); });
  checkCalibration(camera, section.placeOf("focal_len"));
  return camera;
}

}  // namespace

std::vector<nav::Camera> readOrthorityCameras(const YamlMap& file) {
  std::vector<nav::Camera> cameras;
  for (const std::string& name : file.sectionsWith("im_size")) {
    const nav::Camera camera = readOrthorityCamera(file.map(name));
    for (const nav::Camera& other : cameras) {
      if (other.width == camera.width && other.height == camera.height)
        throw InputError("cameras-of-one-size", file.placeOf(name), "two cameras have the same size",
                         "Keep the one that took these frames");
    }
    cameras.push_back(camera);
  }
  return cameras;
}

}  // namespace triptych::app
