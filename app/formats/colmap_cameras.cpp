#include "app/formats/byte_reader.h"
#include "app/formats/word_lists.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

struct Model {
  std::string_view name;
  int id;
  std::size_t focals;
  std::size_t coefficients;  ///< In OpenCV's order.
  nav::LensModel::Kind kind = nav::LensModel::Kind::kRadialTangential;
};

constexpr auto kFisheye = nav::LensModel::Kind::kEquidistant;
constexpr std::array kModels{Model{"SIMPLE_PINHOLE", 0, 1, 0},
                             Model{"PINHOLE", 1, 2, 0},
                             Model{"SIMPLE_RADIAL", 2, 1, 1},
                             Model{"RADIAL", 3, 1, 2},
                             Model{"OPENCV", 4, 2, 4},
                             Model{"FULL_OPENCV", 6, 2, 8},
                             Model{"OPENCV_FISHEYE", 5, 2, 4, kFisheye},
                             Model{"SIMPLE_RADIAL_FISHEYE", 8, 1, 1, kFisheye},
                             Model{"RADIAL_FISHEYE", 9, 1, 2, kFisheye}};

InputError unknownModel(const std::string& place) {
  return {"lens-not-supported", place, "this lens model is not supported",
          "Calibrate with OPENCV, OPENCV_FISHEYE or a simpler model, or undistort the images"};
}

/// `values` are the width, the height and the model's parameters.
nav::Camera cameraOf(const Model& model, const std::vector<double>& values, const std::string& place) {
  if (values.size() != 4 + model.focals + model.coefficients ||
      !(std::min(values[0], values[1]) >= 1 && std::max(values[0], values[1]) <= 1e5) ||
      !std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    throw InputError("invalid-calibration", place, "this is not a camera's size and parameters",
                     "Export the model from COLMAP again");
  // COLMAP puts the first pixel's centre at (0.5, 0.5), and we put it at (0, 0).
  nav::Camera camera{
      static_cast<int>(values[0]),    static_cast<int>(values[1]),    values[2], values[1 + model.focals],
      values[2 + model.focals] - 0.5, values[3 + model.focals] - 0.5, {},        model.kind};
  for (std::size_t i = 0; i < model.coefficients; ++i) {
    const double coefficient = values[4 + model.focals + i];
    if (i >= camera.distortion.size() && coefficient != 0) throw unknownModel(place);
    if (i < camera.distortion.size()) camera.distortion[i] = coefficient;
  }
  return camera;
}

std::vector<nav::Camera> fromBinary(ByteReader reader, const std::string& file) {
  std::vector<nav::Camera> cameras;
  try {
    for (auto count = reader.read<std::uint64_t>(); count > 0; --count) {
      reader.take(4);
      const auto* model = std::ranges::find(kModels, reader.read<std::int32_t>(), &Model::id);
      if (model == kModels.end()) throw unknownModel(file);
      std::vector<double> values;
      while (values.size() < 4 + model->focals + model->coefficients)
        values.push_back(values.size() < 2 ? decodeNumber<std::uint64_t>(reader) : reader.read<double>());
      cameras.push_back(cameraOf(*model, values, file));
    }
  } catch (const DamagedRecord&) {
    throw InputError("cut-short", file, "it is cut short", "Export the model from COLMAP again");
  }
  return cameras;
}

}  // namespace

std::vector<nav::Camera> parseColmapCameras(std::string_view bytes, const std::string& file) {
  if (bytes.substr(0, 8).find('\0') != std::string_view::npos) return fromBinary(ByteReader(bytes), file);
  std::vector<nav::Camera> cameras;
  std::size_t number = 0;
  for (const std::string_view line : split(bytes, "\n")) {
    const std::string place = lineOf(file, ++number);
    const Words words = wordsOf(line);
    if (words.empty() || words[0].starts_with('#')) continue;
    if (words.size() < 4)
      throw InputError("invalid-calibration", place, "this is not a camera of COLMAP's", "Give its cameras.txt");
    const auto* model = std::ranges::find(kModels, words[1], &Model::name);
    if (model == kModels.end()) throw unknownModel(place);
    cameras.push_back(cameraOf(*model, numbersOf(std::span(words).subspan(2)).value_or(std::vector<double>()), place));
  }
  return cameras;
}

}  // namespace triptych::app
