#include <map>
#include <utility>

#include <bzlib.h>
#include <lz4frame.h>
#include <zstd.h>

#include "app/files/database.h"
#include "tests/fuzz/log_writers.h"

namespace triptych::test {
namespace {

constexpr std::size_t kMessagesInChunk = 200;

std::string counted(const std::string& bytes) {
  return packed(static_cast<std::uint32_t>(bytes.size())) + bytes;
}

std::string stampOf(double t) {
  return packed(static_cast<std::uint32_t>(t), static_cast<std::uint32_t>(1e9 * std::fmod(t, 1)));
}

class MessageWriter {
 public:
  explicit MessageWriter(bool as_cdr) : as_cdr_(as_cdr) {}

  template <typename... Numbers>
  MessageWriter& put(Numbers... numbers) {
    ((align(sizeof numbers), bytes_ += packed(numbers)), ...);
    return *this;
  }
  MessageWriter& blob(const std::string& bytes) {
    align(4);
    bytes_ += counted(bytes);
    return *this;
  }
  MessageWriter& text(const std::string& text) { return blob(as_cdr_ ? text + '\0' : text); }
  MessageWriter& header(double t, const std::string& frame) {
    align(4);
    bytes_ += (as_cdr_ ? "" : packed(0U)) + stampOf(t);
    return text(frame);
  }
  MessageWriter& numbers(const VectorXd& values) {
    for (const double value : values) put(value);
    return *this;
  }
  [[nodiscard]] std::string bytes() const { return (as_cdr_ ? std::string("\0\1\0\0", 4) : "") + bytes_; }

 private:
  void align(std::size_t size) { bytes_.resize(as_cdr_ ? (bytes_.size() + size - 1) / size * size : bytes_.size()); }

  bool as_cdr_;
  std::string bytes_;
};

std::string compressed(std::string bytes, const std::string& method) {
  std::string result(2 * bytes.size() + 1000, '\0');
  auto size = static_cast<unsigned>(result.size());
  if (method == "bz2") {
    BZ2_bzBuffToBuffCompress(result.data(), &size, bytes.data(), bytes.size(), 1, 0, 0);
  } else if (method == "lz4") {
    size = LZ4F_compressFrame(result.data(), result.size(), bytes.data(), bytes.size(), nullptr);
  } else if (method == "zstd") {
    size = ZSTD_compress(result.data(), result.size(), bytes.data(), bytes.size(), 1);
  } else {
    return bytes;
  }
  return result.substr(0, size);
}

/// `describe(id, message)` introduces a topic, `write(id, message)` gives a message's record, and `wrap` a chunk's.
template <typename Describe, typename Write, typename Wrap>
std::string chunksOf(std::span<const RosMessage> messages, const Describe& describe, const Write& write,
                     const Wrap& wrap) {
  std::map<std::string, std::uint16_t> ids;
  std::string chunks;
  std::string records;
  for (std::size_t i = 0; i < messages.size(); ++i) {
    const auto [entry, is_new] = ids.try_emplace(messages[i].topic, ids.size() + 1);
    records += (is_new ? describe(entry->second, messages[i]) : "") + write(entry->second, messages[i]);
    if ((i + 1) % kMessagesInChunk == 0 || i + 1 == messages.size()) chunks += wrap(std::exchange(records, {}));
  }
  return chunks;
}

}  // namespace

RosRig sampleRig() {
  return {nav::Camera::ideal(4, 3, 30),
          nav::Pose{nav::panTiltRotation(0, 0), {0.4, 0, 0.2}},
          {{10.5, std::string(12, 'x')}}};
}

std::vector<RosMessage> rosMessagesOf(const app::Streams& streams, const RosRig& rig, bool as_cdr) {
  const Quaterniond imu_from_body(0, 1, 0, 0);
  const auto start = [&](double t, const char* frame) { return MessageWriter(as_cdr).header(t, frame); };
  std::vector<RosMessage> messages;
  for (const auto& [t, rate, force] : streams.imu)
    messages.push_back({"/imu", "sensor_msgs/Imu", t,
                        start(t, "imu")
                            .numbers(VectorXd::Zero(13))
                            .numbers(imu_from_body * rate)
                            .numbers(VectorXd::Zero(9))
                            .numbers(imu_from_body * force)
                            .numbers(VectorXd::Zero(9))
                            .bytes()});
  for (const nav::GnssFix& fix : streams.fixes) {
    const Matrix3d covariance = Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).cwiseAbs2().asDiagonal();
    messages.push_back(
        {"/fix", "sensor_msgs/NavSatFix", fix.t,
         start(fix.t, "gps")
             .put('\0', std::uint16_t{1}, fix.position.lat_deg, fix.position.lon_deg, fix.position.height_m)
             .numbers(covariance.reshaped())
             .put('\2')
             .bytes()});
  }
  for (const auto& [t, bytes] : rig.images) {
    if (bytes.starts_with("\xFF\xD8")) {
      messages.push_back({"/camera/image/compressed", "sensor_msgs/CompressedImage", t,
                          start(t, "camera").text("jpeg").blob(bytes).bytes()});
    } else {
      messages.push_back({"/camera/image", "sensor_msgs/Image", t,
                          start(t, "camera")
                              .put(rig.camera->height, rig.camera->width)
                              .text("mono8")
                              .put('\0', rig.camera->width)
                              .blob(bytes)
                              .bytes()});
    }
  }
  if (const auto& camera = rig.camera)
    messages.push_back({"/camera/camera_info", "sensor_msgs/CameraInfo", 0,
                        start(0, "camera")
                            .put(camera->height, camera->width)
                            .text("plumb_bob")
                            .put(5U)
                            .numbers(Eigen::Map<const VectorXd>(camera->distortion.data(), 5))
                            .put(camera->fx, 0.0, camera->cx, 0.0, camera->fy, camera->cy, 0.0, 0.0, 1.0)
                            .numbers(VectorXd::Zero(21))
                            .bytes()});
  if (const auto& mount = rig.body_from_camera)
    messages.push_back({"/tf_static", "tf2_msgs/TFMessage", 0,
                        MessageWriter(as_cdr)
                            .put(1U)
                            .header(0, "imu")
                            .text("camera")
                            .numbers(imu_from_body * mount->position)
                            .numbers((imu_from_body * mount->rotation).coeffs())
                            .bytes()});
  std::ranges::stable_sort(messages, {}, &RosMessage::t);
  return messages;
}

std::string toRosBag(std::span<const RosMessage> messages, const std::string& compression) {
  const auto connection = [](std::uint32_t id) { return counted("conn=" + packed(id)); };
  return "#ROSBAG V2.0\n" + counted(counted("op=\x03")) + counted("") +
         chunksOf(
             messages,
             [&](std::uint16_t id, const RosMessage& one) {
               return counted(counted("op=\x07") + connection(id) + counted("topic=" + one.topic)) +
                      counted(counted("type=" + one.type));
             },
             [&](std::uint16_t id, const RosMessage& one) {
               return counted(counted("op=\x02") + connection(id) + counted("time=" + stampOf(one.t))) +
                      counted(one.bytes);
             },
             [&](const std::string& records) {
               return counted(counted("op=\x05") + counted("compression=" + compression) +
                              counted("size=" + counted(records).substr(0, 4))) +
                      counted(compressed(records, compression));
             });
}

void writeSqliteBag(std::span<const RosMessage> messages, const std::string& compression, const std::string& file) {
  app::Database bag(file, app::Database::Access::kWrite);
  bag.execute(
      "PRAGMA page_size = 512; CREATE TABLE topics(id INTEGER PRIMARY KEY, name TEXT UNIQUE, type TEXT, "
      "serialization_format TEXT); CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id INTEGER, timestamp INTEGER, "
      "data BLOB); BEGIN");
  for (const RosMessage& one : messages) {
    const std::string bytes = compressed(one.bytes, compression);
    bag.prepare("INSERT OR IGNORE INTO topics VALUES(NULL, ?, replace(?, '/', '/msg/'), 'cdr')")
        .bind(one.topic)
        .bind(one.type)
        .step();
    bag.prepare("INSERT INTO messages SELECT NULL, id, ?, ? FROM topics WHERE name = ?")
        .bind(1e9 * one.t)
        .bindArray<char>(bytes)
        .bind(one.topic)
        .step();
  }
  bag.execute("COMMIT");
}

std::string toMcap(std::span<const RosMessage> messages, const std::string& compression) {
  const auto record = [](char opcode, const std::string& body) { return packed(opcode, body.size()) + body; };
  const std::string magic = "\x89MCAP0\r\n";
  return magic + record(1, counted("ros2") + counted("")) +
         chunksOf(
             messages,
             [&](std::uint16_t id, const RosMessage& one) {
               return record(3, packed(id) + counted(std::string(one.type).insert(one.type.find('/'), "/msg")) +
                                    counted("ros2msg") + counted("")) +
                      record(4, packed(id, id) + counted(one.topic) + counted("cdr") + counted(""));
             },
             [&](std::uint16_t id, const RosMessage& one) {
               return record(5, packed(id, 0U, std::llround(1e9 * one.t), 0UL) + one.bytes);
             },
             [&](const std::string& records) {
               const std::string body = compressed(records, compression);
               return record(6,
                             packed(0UL, 0UL, records.size(), 0U) + counted(compression) + packed(body.size()) + body);
             }) +
         record(15, packed(0U)) + record(2, packed(0UL, 0UL, 0U)) + magic;
}

}  // namespace triptych::test
