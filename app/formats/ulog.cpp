#include <charconv>

#include <fmt/core.h>

#include "app/formats/parsers.h"
#include "app/formats/record_layout.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

constexpr std::size_t kFileHeaderSize = 16;
constexpr std::size_t kHeaderSize = 3;
constexpr std::size_t kLargestMessage = 0xFFFF;
constexpr double kMicrosecond = 1e-6;

const std::map<std::string_view, std::pair<std::size_t, NumberDecoder>> kTypesByName{
    {"int8_t", {1, decodeNumber<std::int8_t>}},   {"uint8_t", {1, decodeNumber<std::uint8_t>}},
    {"int16_t", {2, decodeNumber<std::int16_t>}}, {"uint16_t", {2, decodeNumber<std::uint16_t>}},
    {"int32_t", {4, decodeNumber<std::int32_t>}}, {"uint32_t", {4, decodeNumber<std::uint32_t>}},
    {"int64_t", {8, decodeNumber<std::int64_t>}}, {"uint64_t", {8, decodeNumber<std::uint64_t>}},
    {"float", {4, decodeNumber<float>}},          {"double", {8, decodeNumber<double>}},
    {"bool", {1, decodeNumber<std::uint8_t>}},    {"char", {1, decodeNumber<std::uint8_t>}}};

struct Format {
  RecordLayout layout;
  std::size_t unpadded_size = 0;  ///< Padding at the end is not always written.
};

/// The log's formats, which may hold one another.
class Formats {
 public:
  void define(std::string_view text) {
    if (const std::size_t colon = text.find(':'); colon != std::string_view::npos)
      definitions_.emplace(text.substr(0, colon), text.substr(colon + 1));
  }

  const Format& of(std::string_view name, int depth = 0) {
    constexpr int kDeepest = 16;
    if (const auto known = formats_.find(name); known != formats_.end()) return known->second;
    if (depth > kDeepest || !definitions_.contains(name)) throw DamagedRecord();
    // Taken out first, so that one that is unsound is tried only once.
    const std::string_view definition = definitions_.extract(name).mapped();
    Format format{{std::string(name)}};
    for (const std::string_view field : wordsOf(definition, ";")) add(field, depth, format);
    return formats_[name] = std::move(format);
  }

 private:
  void add(std::string_view field, int depth, Format& format) {
    constexpr std::size_t kLongestVector = 4;
    const Words words = wordsOf(field, " []");
    std::size_t count = 1;
    if (words.size() == 3) std::from_chars(words[1].data(), words[1].data() + words[1].size(), count);
    if (words.size() < 2 || count > kLargestMessage) throw DamagedRecord();
    RecordLayout& layout = format.layout;
    const auto type = kTypesByName.find(words[0]);
    const std::size_t size = type != kTypesByName.end() ? type->second.first : of(words[0], depth + 1).layout.size;
    for (std::size_t i = 0; type != kTypesByName.end() && i < std::min(count, kLongestVector); ++i)
      layout.fields[words.size() == 3 ? fmt::format("{}[{}]", words.back(), i) : std::string(words.back())] = {
          layout.size + i * size, type->second.second};
    layout.size += count * size;
    if (layout.size > kLargestMessage) throw DamagedRecord();
    if (!words.back().starts_with("_padding")) format.unpadded_size = layout.size;
  }

  std::map<std::string_view, std::string_view> definitions_;
  std::map<std::string_view, Format> formats_;
};

/// Gathers the topics that navigation needs.
class Topics {
 public:
  void take(const std::string& topic, const Record& record) {
    const double t = record["timestamp"] * kMicrosecond;
    if (topic == "sensor_combined") {
      // It is the mean since the last sample. Early versions give that span in seconds.
      const double span = record.valueOr("gyro_integral_dt", 0);
      streams_.imu.push_back(
          {t - std::min((span < 1 ? span : span * kMicrosecond) / 2, 0.01),
           {record["gyro_rad[0]"], record["gyro_rad[1]"], record["gyro_rad[2]"]},
           {record["accelerometer_m_s2[0]"], record["accelerometer_m_s2[1]"], record["accelerometer_m_s2[2]"]}});
      if (record.valueOr("baro_alt_meter", 0) != 0) combined_altitudes_.push_back({t, record["baro_alt_meter"]});
    } else if (topic == "vehicle_air_data") {
      streams_.pressure_altitudes.push_back({t, nav::standardHeight(record["baro_pressure_pa"])});
    } else if (topic == "sensor_baro") {
      // Millibars until version 1.13, and pascals since.
      raw_altitudes_.push_back({t, nav::standardHeight(record["pressure"] * (record["pressure"] < 2000 ? 100 : 1))});
    } else if (topic == "vehicle_gps_position" || topic == "sensor_gps") {
      takeFix(t, record, topic == "sensor_gps" ? receiver_fixes_ : streams_.fixes);
    } else if (topic == "vehicle_attitude") {
      streams_.attitudes.push_back({t, rotationOf(record)});
    } else if (topic == "gimbal_device_attitude_status") {
      takeGimbal(t, record);
    } else if (topic == "camera_capture" && record.valueOr("result", 1) != 0) {
      streams_.triggers.push_back(t);
    } else if (topic == "camera_trigger") {
      commands_.push_back(t);
    }
  }

  Streams finish(const std::string& file) {
    noteUnfixed(unfixed_, file, streams_);
    if (streams_.fixes.empty()) streams_.fixes = std::move(receiver_fixes_);
    for (auto* other : {&combined_altitudes_, &raw_altitudes_}) {
      if (streams_.pressure_altitudes.empty()) streams_.pressure_altitudes = std::move(*other);
    }
    if (streams_.triggers.empty()) streams_.triggers = std::move(commands_);
    return std::move(streams_);
  }

 private:
  static Quaterniond rotationOf(const Record& record) {
    return {record["q[0]"], record["q[1]"], record["q[2]"], record["q[3]"]};
  }

  void takeGimbal(double t, const Record& record) {
    constexpr unsigned kYawLock = 16;
    constexpr unsigned kYawFromVehicle = 32;
    constexpr unsigned kYawFromNorth = 64;
    const double stored = record.valueOr("device_flags", 0);
    const unsigned flags = stored >= 0 && stored <= 0xFFFF ? static_cast<unsigned>(stored) : 0;
    streams_.gimbal.push_back({t, rotationOf(record) * nav::lineOfSightRotation(Vector3d::Zero()),
                               (flags & kYawFromVehicle) != 0 || (flags & (kYawFromNorth | kYawLock)) == 0});
  }

  void takeFix(double t, const Record& record, std::vector<nav::GnssFix>& fixes) {
    if (record.valueOr("fix_type", 3) < 3) return void(unfixed_ += &fixes == &streams_.fixes ? 1 : 0);
    const bool is_whole = record.has("lat");  // Until version 1.14.
    const double ellipsoidal =
        is_whole ? record.valueOr("alt_ellipsoid", 0) / 1e3 : record.valueOr("altitude_ellipsoid_m", 0);
    if (fixes.empty()) streams_.heights = ellipsoidal != 0 ? Heights::kEllipsoid : Heights::kSeaLevel;
    const double height = streams_.heights == Heights::kEllipsoid ? ellipsoidal
                          : is_whole                              ? record["alt"] / 1e3
                                                                  : record["altitude_msl_m"];
    const auto sigma = [&](const char* name, double fallback) { return record[name] > 0 ? record[name] : fallback; };
    nav::GnssFix fix{t,
                     is_whole ? nav::Geodetic{record["lat"] / 1e7, record["lon"] / 1e7, height}
                              : nav::Geodetic{record["latitude_deg"], record["longitude_deg"], height},
                     sigma("eph", kDefaultFixSigma), sigma("epv", 2 * kDefaultFixSigma)};
    if (record.valueOr("vel_ned_valid", 0) != 0) {
      fix.velocity_ned = Vector3d(record["vel_n_m_s"], record["vel_e_m_s"], record["vel_d_m_s"]);
      fix.sigma_velocity = sigma("s_variance_m_s", 0.3);
    }
    if (record["time_utc_usec"] > 0 && !streams_.utc_at_zero)
      streams_.utc_at_zero = record["time_utc_usec"] * kMicrosecond - t;
    fixes.push_back(fix);
  }

  Streams streams_;
  std::vector<nav::GnssFix> receiver_fixes_;
  std::vector<nav::PressureAltitude> combined_altitudes_;  ///< Until version 1.7.
  std::vector<nav::PressureAltitude> raw_altitudes_;
  std::vector<double> commands_;
  std::size_t unfixed_ = 0;
};

class UlogParser {
 public:
  UlogParser(std::string_view bytes, const std::string& file) : bytes_(bytes), file_(file) {}

  Streams parse() {
    bool is_cut = false;
    for (std::size_t at = kFileHeaderSize; at < bytes_.size();) {
      const auto message = messageAt(at);
      const auto appended = std::ranges::upper_bound(appended_, at);
      if (appended != appended_.end() && (!message || at + kHeaderSize + message->size() > *appended) &&
          *appended - at <= kLargestMessage) {
        at = *appended;  // The message before appended data may be unfinished.
      } else if (message) {
        take(at, *message);
        at += kHeaderSize + message->size();
      } else {
        const std::size_t next = nextData(at + 1);
        is_cut = next == bytes_.size();
        if (!is_cut) damaged_.add(at);
        at = next;
      }
    }
    Streams streams = topics_.finish(file_);
    placeAntenna(parameters_, {"SENS_GPS0_OFF", "EKF2_GPS_POS_"}, "EKF2_IMU_POS_", streams);
    damaged_.report(streams.findings, file_, "as damaged", "byte");
    if (is_cut) streams.findings.warn("cut-short", file_, "the log is cut short. All before the cut is read.");
    return streams;
  }

 private:
  struct Subscription {
    const Format* format = nullptr;
    bool is_first = false;  ///< Of the sensors of its kind.
  };

  /// Nothing unless it is whole, and of a size that its kind can have.
  [[nodiscard]] std::optional<std::string_view> messageAt(std::size_t at) const {
    if (at + kHeaderSize > bytes_.size()) return std::nullopt;
    ByteReader reader(bytes_.substr(at));
    const auto size = reader.read<std::uint16_t>();
    const auto kind = reader.read<char>();
    if (kind < 'A' || kind > 'Z' || size == 0 || size > reader.rest().size()) return std::nullopt;
    const std::string_view message = reader.take(size);
    if (kind != 'D')
      return reader.rest().size() < kHeaderSize || (reader.rest()[2] >= 'A' && reader.rest()[2] <= 'Z')
                 ? std::optional(message)
                 : std::nullopt;
    const auto found = size < 2 ? subscriptions_.end() : subscriptions_.find(ByteReader(message).read<std::uint16_t>());
    if (found == subscriptions_.end()) return std::nullopt;
    const Format& format = *found->second.format;
    return size - 2U >= format.unpadded_size && size - 2U <= format.layout.size ? std::optional(message) : std::nullopt;
  }

  [[nodiscard]] std::size_t nextData(std::size_t at) const {
    for (; at + kHeaderSize <= bytes_.size(); ++at) {
      if (bytes_[at + 2] == 'D' && messageAt(at)) return at;
    }
    return bytes_.size();
  }

  void take(std::size_t at, std::string_view message) {
    ByteReader reader(message);
    try {
      const char kind = bytes_[at + 2];
      if (kind == 'B' && at == kFileHeaderSize) {
        takeFlags(reader);
      } else if (kind == 'F') {
        formats_.define(message);
      } else if (kind == 'P') {
        const Words key = wordsOf(reader.take(reader.read<std::uint8_t>()));
        if (key.size() == 2 && key[0] == "float") parameters_[std::string(key[1])] = reader.read<float>();
      } else if (kind == 'A') {
        const bool is_first = reader.read<std::uint8_t>() == 0;
        const auto id = reader.read<std::uint16_t>();
        subscriptions_[id] = {&formats_.of(reader.rest()), is_first};
      } else if (kind == 'D') {
        const auto& [format, is_first] = subscriptions_.at(reader.read<std::uint16_t>());
        if (is_first) topics_.take(format->layout.name, {format->layout, reader.rest()});
      }
    } catch (const DamagedRecord&) {
      damaged_.add(at);
    }
  }

  void takeFlags(ByteReader& reader) {
    constexpr std::uint64_t kHasAppendedData = 1;
    reader.take(8);
    if ((reader.read<std::uint64_t>() & ~kHasAppendedData) != 0)
      throw InputError("newer-format", file_, "it uses a feature of ULog that this Triptych does not know",
                       "Upgrade Triptych");
    for (int i = 0; i < 3; ++i) {
      if (const auto offset = reader.read<std::uint64_t>(); offset > 0) appended_.push_back(offset);
    }
    std::ranges::sort(appended_);
  }

  std::string_view bytes_;
  const std::string& file_;
  Formats formats_;
  std::map<std::uint16_t, Subscription> subscriptions_;
  std::vector<std::uint64_t> appended_;
  Topics topics_;
  Parameters parameters_;
  Losses damaged_;
};

}  // namespace

Streams parseUlog(std::string_view bytes, const std::string& file) {
  if (!bytes.starts_with("ULog\x01\x12\x35"))
    throw InputError("wrong-format", file, "it does not begin as a ULog does",
                     "Copy it from the autopilot again, and decrypt it if need be");
  Streams streams = UlogParser(bytes, file).parse();
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
