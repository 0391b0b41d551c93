#include "app/formats/ros_messages.h"

#include <span>

#include "app/formats/byte_reader.h"
#include "app/formats/lens_names.h"

namespace triptych::app {
namespace {

/// ROS 1 packs a message's fields. ROS 2's CDR aligns each to its size, and ends each text with a null.
class Fields {
 public:
  explicit Fields(const BagMessage& message) : message_(message), reader_(message.bytes) {
    if (!message.is_cdr) return;
    const char kind = reader_.take(4)[1];
    widest_ = kind > 1 ? 4 : 8;  // XCDR's second version aligns to four at most.
    reader_ = ByteReader(reader_.rest(), (kind & 1) != 0 ? std::endian::little : std::endian::big);
  }

  template <typename Number>
  Number read() {
    const std::size_t size = std::min(sizeof(Number), widest_);
    reader_.take((size - (message_.bytes.size() - reader_.rest().size() - 4) % size) % size);
    return reader_.read<Number>();
  }

  [[nodiscard]] bool isAtEnd() const { return reader_.isEmpty(); }
  std::string_view bytes() { return reader_.take(read<std::uint32_t>()); }

  std::string_view text() {
    const std::string_view all = bytes();
    return all.substr(0, all.find('\0'));
  }

  /// The name of a frame, which ROS 1 may begin with a slash.
  std::string_view frame() {
    const std::string_view name = text();
    return name.substr(name.starts_with('/') ? 1 : 0);
  }

  template <int Size>
  Eigen::Matrix<double, Size, 1> numbers() {
    Eigen::Matrix<double, Size, 1> values;
    for (double& value : values) value = read<double>();
    return values;
  }

  /// Reads a header's time and tf frame. A zero timestamp is replaced by the recording time.
  std::pair<double, std::string_view> header() {
    if (!message_.is_cdr) read<std::uint32_t>();
    const double seconds = read<std::uint32_t>();
    const double t = seconds + 1e-9 * read<std::uint32_t>();
    return {t == 0 && message_.recorded_t > 1e3 ? message_.recorded_t : t, frame()};
  }

 private:
  const BagMessage& message_;
  ByteReader reader_;
  std::size_t widest_ = 1;
};

void takeImu(double t, Fields& fields, Streams& streams) {
  fields.numbers<4 + 9>();  // Skip the orientation and its covariance, as the heading reference is unknown.
  const Vector3d rate = fields.numbers<3>();
  fields.numbers<9>();
  streams.imu.push_back({t, rate, fields.numbers<3>()});
}

void takeFix(double t, Fields& fields, BagContents::Topic& topic) {
  constexpr std::int8_t kUnknownStatus = -2;  // The default since Jazzy, and so that of a driver that sets none.
  const auto status = fields.read<std::int8_t>();
  fields.read<std::uint16_t>();
  const Vector3d place = fields.numbers<3>();
  if (status < 0 && (status != kUnknownStatus || !(place.head<2>().norm() > 0))) return void(++topic.unfixed);
  topic.of_unknown_status += status == kUnknownStatus ? 1 : 0;
  const auto covariance = fields.numbers<9>();
  const bool is_known = fields.read<std::uint8_t>() != 0 && covariance[0] > 0 && covariance[8] > 0;
  topic.streams.fixes.push_back({t,
                                 {place[0], place[1], place[2]},
                                 is_known ? std::sqrt(std::max(covariance[0], covariance[4])) : kDefaultFixSigma,
                                 is_known ? std::sqrt(covariance[8]) : 2 * kDefaultFixSigma});
}

/// A calibration is that of the whole sensor. Its images may be of a region of it, and binned.
class SensorWindow {
 public:
  explicit SensorWindow(Fields& fields) {
    for (double& value : fields.isAtEnd() ? std::span<double>() : std::span(values_))
      value = std::min(fields.read<std::uint32_t>(), 32000U);
  }

  [[nodiscard]] nav::Camera of(nav::Camera camera) const {
    const auto [bin_x, bin_y, left, top, height, width] = values_;
    const Eigen::Array2d bin = Eigen::Array2d(bin_x, bin_y).max(1);
    camera.width = static_cast<int>((width > 0 ? width : camera.width) / bin.x());
    camera.height = static_cast<int>((height > 0 ? height : camera.height) / bin.y());
    camera.fx /= bin.x();
    camera.fy /= bin.y();
    camera.cx = (camera.cx - left - (bin.x() - 1) / 2) / bin.x();
    camera.cy = (camera.cy - top - (bin.y() - 1) / 2) / bin.y();
    return camera;
  }

 private:
  std::array<double, 6> values_{};
};

void takeCamera(Fields& fields, BagContents::Topic& topic) {
  constexpr std::uint32_t kLongestSide = 32000;
  const auto height = static_cast<int>(std::min(fields.read<std::uint32_t>(), kLongestSide));
  const auto width = static_cast<int>(std::min(fields.read<std::uint32_t>(), kLongestSide));
  const std::string_view model = fields.text();
  nav::Camera camera{width, height};
  const auto kind = findLensModel(model.empty() ? "plumb_bob" : model);
  bool is_ours = kind.has_value();
  for (std::uint32_t i = 0, count = fields.read<std::uint32_t>(); i < count; ++i) {
    const auto coefficient = fields.read<double>();
    if (i < camera.distortion.size()) camera.distortion[i] = coefficient;
    is_ours &= i < camera.distortion.size() || coefficient == 0;
  }
  const auto k = fields.numbers<9>();
  fields.numbers<9>();
  const auto p = fields.numbers<12>();
  const SensorWindow window(fields);
  if (p.allFinite() && p[0] > 0) topic.rectified_camera = window.of({width, height, p[0], p[5], p[2], p[6]});
  if (!k.allFinite() || k[0] <= 0) return;  // It was never calibrated.
  if (is_ours) topic.camera = window.of({width, height, k[0], k[4], k[2], k[5], camera.distortion, *kind});
  if (!is_ours) topic.unknown_lens = model;
}

void takeTransforms(Fields& fields, BagContents& contents) {
  for (auto count = fields.read<std::uint32_t>(); count > 0; --count) {
    const std::string parent(fields.header().second);
    const std::string child(fields.frame());
    const Vector3d position = fields.numbers<3>();
    const Quaterniond rotation(fields.numbers<4>());
    if (!(std::abs(rotation.norm() - 1) < 0.01 && position.norm() < 1e7)) throw DamagedRecord();
    contents.parents[child] = {parent, {rotation.normalized(), position}};
  }
}

}  // namespace

bool isImageType(std::string_view type) {
  return type == "sensor_msgs/Image" || type == "sensor_msgs/CompressedImage";
}

RosImage decodeImage(const BagMessage& message) {
  Fields fields(message);
  RosImage image;
  std::tie(image.t, image.frame) = fields.header();
  const bool is_raw = message.type == "sensor_msgs/Image";
  if (is_raw) {
    image.height = fields.read<std::uint32_t>();
    image.width = fields.read<std::uint32_t>();
  }
  image.encoding = fields.text();
  if (is_raw) {
    image.is_big_endian = fields.read<std::uint8_t>() != 0;
    image.step = fields.read<std::uint32_t>();
  }
  image.bytes = fields.bytes();
  if (is_raw && (image.width == 0 || image.height == 0 || image.step < image.width ||
                 std::uint64_t{image.step} * image.height > image.bytes.size()))
    throw DamagedRecord();
  return image;
}

void BagContents::take(const BagMessage& message) {
  auto at = topics.find(message.topic);
  if (at == topics.end()) at = topics.emplace(message.topic, Topic{std::string(message.type)}).first;
  Topic& topic = at->second;
  ++topic.messages;
  if (isImageType(message.type)) {
    const RosImage image = decodeImage(message);
    topic.frame = image.frame;
    topic.image_times.push_back(image.t);
  } else if (message.type == "sensor_msgs/Imu" || message.type == "sensor_msgs/NavSatFix" ||
             message.type == "sensor_msgs/CameraInfo") {
    Fields fields(message);
    const auto [t, frame] = fields.header();
    topic.frame = frame;
    if (message.type.ends_with("Imu")) takeImu(t, fields, topic.streams);
    if (message.type.ends_with("Fix")) takeFix(t, fields, topic);
    if (message.type.ends_with("Info")) takeCamera(fields, topic);
  } else if (message.type == "tf2_msgs/TFMessage" && message.topic.ends_with("tf_static")) {
    Fields fields(message);
    takeTransforms(fields, *this);
  }
}

std::optional<nav::Pose> BagContents::firstFromSecond(const std::string& first, const std::string& second) const {
  constexpr int kDeepest = 64;
  const auto rooted = [&](std::string frame) {
    nav::Pose root_from_frame;
    for (int depth = 0; depth < kDeepest && parents.contains(frame); ++depth) {
      root_from_frame = parents.at(frame).second * root_from_frame;
      frame = parents.at(frame).first;
    }
    return std::pair(frame, root_from_frame);
  };
  const auto [first_root, root_from_first] = rooted(first);
  const auto [second_root, root_from_second] = rooted(second);
  if (first == second || first_root != second_root) return std::nullopt;
  return root_from_first.inverse() * root_from_second;
}

}  // namespace triptych::app
