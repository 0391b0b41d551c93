#pragma once

#include <map>

#include "app/formats/bags.h"
#include "app/formats/streams.h"
#include "nav/sensors/camera.h"

namespace triptych::app {

/// A message of sensor_msgs/Image or CompressedImage. It points into the message.
struct RosImage {
  double t = 0;
  std::string_view frame;
  std::string_view encoding;
  std::uint32_t width = 0;  ///< Zero if it is compressed.
  std::uint32_t height = 0;
  std::uint32_t step = 0;  ///< Bytes from row to row. The bytes hold every row.
  bool is_big_endian = false;
  std::string_view bytes;
};

bool isImageType(std::string_view type);
/// Throws `DamagedRecord`.
RosImage decodeImage(const BagMessage& message);

/// Everything in a bag except the pixels.
struct BagContents {
  struct Topic {
    std::string type;
    std::size_t messages = 0;
    std::string frame;  ///< The sensor's tf frame.
    Streams streams;
    std::size_t unfixed = 0;  ///< Fixes whose status says that they are none.
    std::size_t of_unknown_status = 0;
    std::vector<double> image_times;
    std::optional<nav::Camera> camera;
    std::optional<nav::Camera> rectified_camera;
    std::string unknown_lens;  ///< The name of its distortion model, if that is unsupported.
  };

  /// Throws `DamagedRecord`.
  void take(const BagMessage& message);
  /// The relative pose of two tf frames, if the static transforms connect them.
  [[nodiscard]] std::optional<nav::Pose> firstFromSecond(const std::string& first, const std::string& second) const;

  std::map<std::string, Topic, std::less<>> topics;
  std::map<std::string, std::pair<std::string, nav::Pose>> parents;  ///< By frame: its parent, and `parent_from_child`.
};

}  // namespace triptych::app
