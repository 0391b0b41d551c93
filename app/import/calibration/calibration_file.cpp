#include "app/import/calibration/calibration_file.h"

#include <opencv2/core.hpp>

#include "app/files/text_file.h"
#include "app/formats/word_lists.h"
#include "app/import/calibration/orthority_camera.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// `k` is the intrinsic matrix, row by row.
nav::Camera cameraOf(const std::vector<double>& size, const std::vector<double>& k,
                     const std::vector<double>& distortion, nav::LensModel::Kind model, const std::string& place) {
  if (size.size() != 2 || k.size() != 9)
    throw InputError("invalid-calibration", place, "it lacks the camera's matrix or the image's size",
                     "Give camera_matrix, image_width and image_height");
  const auto side = [](double pixels) { return static_cast<int>(std::clamp(pixels, 0.0, 1e6)); };
  nav::Camera camera{side(size[0]), side(size[1]), k[0], k[4], k[2], k[5], {}, model};
  for (std::size_t i = 0; i < distortion.size(); ++i) {
    if (i < camera.distortion.size()) camera.distortion[i] = distortion[i];
    if (i >= camera.distortion.size() && distortion[i] != 0)
      throw InputError("lens-not-supported", place, "it has more than five coefficients of distortion",
                       "Calibrate with k1, k2, p1, p2 and k3 alone");
  }
  checkCalibration(camera, place);
  return camera;
}

nav::LensModel::Kind modelIn(const YamlMap& section) {
  return lensModelNamed(section.has("distortion_model") ? section.text("distortion_model") : "radtan",
                        section.placeOf("distortion_model"));
}

const std::vector<std::string> kMatrixNames{"camera_matrix", "cameraMatrix", "K", "mtx"};
const std::vector<std::string> kDistortionNames{
    "distortion_coefficients", "distCoeffs", "dist_coeffs", "dist_coeff", "D", "dist"};

nav::Camera fromOpenCvYaml(const YamlMap& yaml, const std::string& place) {
  const auto numbers = [&](const std::vector<std::string>& names) {
    const auto name = std::ranges::find_if(names, [&](const std::string& key) { return yaml.has(key); });
    return name == names.end()  ? std::vector<double>()
           : yaml.isList(*name) ? yaml.allNumbers(*name)
                                : yaml.map(*name).allNumbers("data");
  };
  const auto model = yaml.numberOr("fisheye_model", 0) != 0 ? nav::LensModel::Kind::kEquidistant : modelIn(yaml);
  return cameraOf(yaml.has("image_width") ? std::vector{yaml.number("image_width"), yaml.number("image_height")}
                                          : numbers({"image_size", "imageSize"}),
                  numbers(kMatrixNames), numbers(kDistortionNames), model, place);
}

nav::Camera fromOpenCvXml(const fs::path& file) {
  constexpr long kMostTags = 2000;  // OpenCV's parser recurses without a limit.
  const std::string text = readText(file);
  if (std::ranges::count(text, '<') > kMostTags)
    throw InputError("past-limit", file.string(), "it has over 1,000 elements", "Keep only the calibration");
  try {
    const cv::FileStorage storage(text, cv::FileStorage::READ | cv::FileStorage::MEMORY);
    const auto numbers = [&](const std::vector<std::string>& names) {
      std::vector<double> values;
      for (const std::string& name : names) {
        if (!storage[name].empty()) (storage[name].isMap() ? storage[name]["data"] : storage[name]) >> values;
      }
      return values;
    };
    const std::string named = storage["distortion_model"].string();
    const auto model = lensModelNamed(storage["fisheye_model"].real() == 1 ? "fisheye"
                                      : named.empty()                      ? "radtan"
                                                                           : named,
                                      file);
    return cameraOf(storage["image_width"].empty()
                        ? numbers({"image_size", "imageSize"})
                        : std::vector{storage["image_width"].real(), storage["image_height"].real()},
                    numbers(kMatrixNames), numbers(kDistortionNames), model, file);
  } catch (const cv::Exception& error) {
    throw InputError("invalid-calibration", file.string(),
                     phrase("it is not a calibration of OpenCV's ({})", error.err), "Write it with cv::FileStorage");
  }
}

/// Reads one camera's section. Kalibr gives the extrinsics as `T_cam_imu`, and OpenVINS as their inverse, `T_imu_cam`.
CalibrationFile fromKalibr(const YamlMap& section) {
  if (section.has("camera_model") && section.text("camera_model") != "pinhole")
    throw InputError("lens-not-supported", section.placeOf("camera_model"),
                     phrase("a camera of the model {} is not supported", section.text("camera_model")),
                     "Calibrate with pinhole-radtan or pinhole-equi");
  const std::vector<double> k = section.numbers("intrinsics", 4, 4);
  CalibrationFile result{
      "Kalibr",
      {{cameraOf(section.numbers("resolution", 2, 2), {k[0], 0, k[2], 0, k[1], k[3], 0, 0, 1},
                 section.has("distortion_coeffs") ? section.allNumbers("distortion_coeffs") : std::vector<double>(),
                 modelIn(section), section.placeOf("intrinsics"))}}};
  if (section.has("T_cam_imu"))
    result.imu_from_camera = rigidTransformOf(section.allNumbers("T_cam_imu"), section.placeOf("T_cam_imu")).inverse();
  if (section.has("T_imu_cam"))
    result.imu_from_camera = rigidTransformOf(section.allNumbers("T_imu_cam"), section.placeOf("T_imu_cam"));
  result.time_offset_s = section.numberOr("timeshift_cam_imu", 0, {-60, 60});
  return result;
}

CalibrationFile fromKalibrChain(const YamlMap& yaml, const std::vector<std::string>& names,
                                const std::string& image_topic) {
  std::vector<std::string> topics;
  for (const std::string& name : names)
    topics.push_back(yaml.map(name).has("rostopic") ? yaml.map(name).text("rostopic") : "");
  // A transport adds its name to the topic, as in /cam0/image_raw/compressed.
  const auto own = std::ranges::find_if(topics, [&](const std::string& topic) {
    return !topic.empty() && ("/" + image_topic + "/").find(topic + "/") <= 1;
  });
  if (own == topics.end() && names.size() > 1 && !image_topic.empty() && !topics[0].empty())
    throw InputError("no-such-topic", yaml.placeOf(names[0]),
                     phrase("none of its cameras has the topic {}", image_topic),
                     phrase("Give --topic with one of {}, or correct a rostopic", listOf(topics)));
  CalibrationFile chosen = fromKalibr(yaml.map(names[own == topics.end() ? 0 : own - topics.begin()]));
  chosen.topics = topics;
  return chosen;
}

void readCorrection(const YamlMap& owner, CalibrationFile& file) {
  if (!owner.has("corrections")) return;
  const YamlMap section = owner.map("corrections");
  file.corrections.push_back(
      {radians(1) * section.vector("boresight_deg"), section.number("time_offset_s", {-60, 60})});
}

CalibrationFile fromOurs(const YamlMap& yaml) {
  CalibrationFile result{"Triptych"};
  if (yaml.has("cameras") && yaml.isList("cameras")) {
    checkFormat(yaml);
    for (const YamlMap& section : yaml.maps("cameras")) {
      result.cameras.push_back(readCameraSection(section));
      readCorrection(section, result);
    }
  } else {
    for (const nav::Camera& camera : readOrthorityCameras(yaml)) result.cameras.push_back({camera});
    if (!result.cameras.empty()) result.format = "Orthority";
  }
  if (result.cameras.empty()) {
    const YamlMap section = yaml.has("camera") ? yaml.map("camera") : yaml;
    const CameraSection& camera = result.cameras.emplace_back(readCameraSection(section));
    if (section.has("mount_rpy_deg") || section.has("lever_arm_m"))
      result.body_from_camera = {camera.mount * nav::panTiltRotation(0, 0), camera.lever_arm};
    result.time_offset_s = camera.time_offset_s;
  }
  if (yaml.has("imu")) result.imu = readImuSection(yaml.map("imu"));
  readCorrection(yaml, result);
  const bool is_rig = yaml.has("cameras") && (yaml.has("imu") || yaml.has("name"));  // A whole flight.yaml.
  for (const auto& [place, key] : yaml.unreadKeys()) {
    if (yaml.has("camera") ? !key.starts_with("camera.")
                           : is_rig && (!key.starts_with("cameras") || key.ends_with(".name")))
      continue;
    throw InputError("unknown-key", place, phrase("{} is not part of a calibration", key),
                     "Check its spelling, or delete it");
  }
  return result;
}

bool isColmap(const fs::path& file) {
  return file.stem() == "cameras" && (file.extension() == ".txt" || file.extension() == ".bin");
}

}  // namespace

CalibrationFile readCalibrationFile(const fs::path& file, const std::string& image_topic) {
  if (isColmap(file)) {
    CalibrationFile result{"COLMAP"};
    for (const nav::Camera& camera :
         parseColmapCameras(file.extension() == ".bin" ? readBytes(file) : readText(file), file)) {
      checkCalibration(camera, file);
      result.cameras.push_back({camera});
    }
    if (result.cameras.empty())
      throw InputError("empty-list", file.string(), "it lists no camera", "Export the model from COLMAP again");
    return result;
  }
  if (lowerCase(file.extension().string()) == ".xml") return {"OpenCV", {{fromOpenCvXml(file)}}};
  const YamlMap yaml = YamlMap::load(file);
  if (const std::vector<std::string> names = yaml.sectionsWith("intrinsics"); !names.empty())
    return fromKalibrChain(yaml, names, image_topic);
  if (std::ranges::any_of(kMatrixNames, [&](const std::string& key) { return yaml.has(key); }))
    return {"OpenCV", {{fromOpenCvYaml(yaml, file)}}};
  return fromOurs(yaml);
}

bool mayBeCalibration(const fs::path& file) {
  const std::string ending = lowerCase(file.extension().string());
  return file.filename() != "flight.yaml" &&
         (isColmap(file) || ending == ".yaml" || ending == ".yml" || ending == ".xml" || ending == ".json");
}

}  // namespace triptych::app
