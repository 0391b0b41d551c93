

#include "app/formats/clocks.h"
#include "app/formats/parsers.h"
#include "app/formats/record_layout.h"
#include "app/formats/words.h"
#include "nav/geometry/rotation.h"
#include "nav/job/input_error.h"
#include "nav/sensors/camera.h"

namespace triptych::app {
namespace {

constexpr std::string_view kMark = "\xA3\x95";
constexpr std::size_t kMessageHeadSize = 3;
constexpr std::uint8_t kFormatId = 128;
constexpr std::size_t kFormatSize = 86;

struct Type {
  std::size_t size = 0;
  NumberDecoder decode = nullptr;
  double scale = 1;
};

const std::map<char, Type> kTypesByLetter{{'b', {1, decodeNumber<std::int8_t>}},
                                          {'B', {1, decodeNumber<std::uint8_t>}},
                                          {'M', {1, decodeNumber<std::uint8_t>}},
                                          {'h', {2, decodeNumber<std::int16_t>}},
                                          {'H', {2, decodeNumber<std::uint16_t>}},
                                          {'i', {4, decodeNumber<std::int32_t>}},
                                          {'I', {4, decodeNumber<std::uint32_t>}},
                                          {'q', {8, decodeNumber<std::int64_t>}},
                                          {'Q', {8, decodeNumber<std::uint64_t>}},
                                          {'f', {4, decodeNumber<float>}},
                                          {'d', {8, decodeNumber<double>}},
                                          {'c', {2, decodeNumber<std::int16_t>, 0.01}},
                                          {'C', {2, decodeNumber<std::uint16_t>, 0.01}},
                                          {'e', {4, decodeNumber<std::int32_t>, 0.01}},
                                          {'E', {4, decodeNumber<std::uint32_t>, 0.01}},
                                          {'L', {4, decodeNumber<std::int32_t>, 1e-7}},
                                          {'g', {2}},
                                          {'n', {4}},
                                          {'N', {16}},
                                          {'Z', {64}},
                                          {'a', {64}}};

std::string_view untilNull(std::string_view text) {
  return text.substr(0, text.find('\0'));
}

/// Gathers the messages that navigation needs. Their fields have been renamed several times.
class Messages {
 public:
  void take(const std::string& name, const Record& record) {
    if (record.valueOr("I", record.valueOr("Instance", 0)) != 0) return;
    const double t = record.has("TimeUS") ? record["TimeUS"] / 1e6 : record.valueOr("T", record["TimeMS"]) / 1e3;
    if (name == "IMU") {
      streams_.imu.push_back(
          {t, {record["GyrX"], record["GyrY"], record["GyrZ"]}, {record["AccX"], record["AccY"], record["AccZ"]}});
    } else if (name == "GPS") {
      takeFix(t, record);
    } else if (name == "GPA" || name == "UBX3") {
      accuracy_ = {record.valueOr("HAcc", record["hAcc"]), record.valueOr("VAcc", record["vAcc"]),
                   record.valueOr("SAcc", record["sAcc"])};
      if (!streams_.fixes.empty() && std::abs(streams_.fixes.back().t - t) < 0.05) giveAccuracy(streams_.fixes.back());
    } else if (name == "BARO" && record.valueOr("Health", record.valueOr("H", 1)) != 0) {
      streams_.pressure_altitudes.push_back({t, nav::standardHeight(record["Press"])});
    } else if (name == "ATT") {
      streams_.attitudes.push_back(
          {t, nav::rotationFromRpy(radians(1) * Vector3d(record["Roll"], record["Pitch"], record["Yaw"]))});
    } else if (name == "PARM") {
      parameters_[std::string(record.text("Name"))] = record["Value"];
    } else if (name == "MNT") {
      takeGimbal(t, record);
    } else if (name == "CAM" || name == "TRIG") {
      const bool has_own_time = record.has("TimeUS");
      (name == "CAM" ? streams_.triggers : commands_)
          .push_back(has_own_time ? t
                                  : utcFromGpsWeek(record["GPSWeek"], record["GPSTime"] / 1e3) -
                                        streams_.utc_at_zero.value_or(NAN));
    }
  }

  Streams finish(const std::string& file) {
    if (streams_.triggers.empty()) streams_.triggers = std::move(commands_);
    noteUnfixed(unfixed_, file, streams_);
    streams_.heights = Heights::kSeaLevel;
    placeAntenna(parameters_, {"GPS1_POS_", "GPS_POS1_"}, "INS_POS1_", streams_);
    return std::move(streams_);
  }

 private:
  void giveAccuracy(nav::GnssFix& fix) const {
    if (accuracy_[0] > 0) fix.sigma_h_m = accuracy_[0];
    if (accuracy_[1] > 0) fix.sigma_v_m = accuracy_[1];
    if (accuracy_[2] > 0) fix.sigma_velocity = accuracy_[2];
  }

  void takeFix(double t, const Record& record) {
    if (record.valueOr("Status", 3) < 3) return void(++unfixed_);
    const double sigma = kDefaultFixSigma * std::max(record.valueOr("HDop", 1), 1.0);
    const double course = radians(record["GCrs"]);
    nav::GnssFix& fix = streams_.fixes.emplace_back(
        nav::GnssFix{t,
                     {record["Lat"], record["Lng"], record["Alt"]},
                     sigma,
                     2 * sigma,
                     Vector3d(record["Spd"] * std::cos(course), record["Spd"] * std::sin(course), record["VZ"]),
                     0.3});
    giveAccuracy(fix);
    if (const double week = record.valueOr("GWk", record["Week"]); week > 0 && !streams_.utc_at_zero)
      streams_.utc_at_zero = utcFromGpsWeek(week, record.valueOr("GMS", record["TimeMS"]) / 1e3) - t;
  }

  /// An angle that the mount does not report is not a number, and the one that was asked for stands in.
  void takeGimbal(double t, const Record& record) {
    const auto angle = [&](const std::string& name) {
      return radians(std::isfinite(record[name]) ? record[name] : record["D" + name]);
    };
    const bool follows_heading = !std::isfinite(record["YawE"]) && std::isfinite(angle("YawB"));
    streams_.gimbal.push_back(
        {t, nav::lineOfSightRotation({angle("Roll"), angle("Pitch"), angle(follows_heading ? "YawB" : "YawE")}),
         follows_heading});
  }

  Streams streams_;
  Parameters parameters_;
  Vector3d accuracy_ = Vector3d::Zero();
  std::vector<double> commands_;
  std::size_t unfixed_ = 0;
};

class DataFlashParser {
 public:
  explicit DataFlashParser(std::string_view bytes) : bytes_(bytes) { layouts_[kFormatId] = {"FMT", kFormatSize}; }

  Streams parse(const std::string& file) {
    Losses damaged;
    bool is_cut = false;
    for (std::size_t at = nextRecord(0); at < bytes_.size();) {
      const auto id = static_cast<std::uint8_t>(bytes_[at + 2]);
      const RecordLayout& layout = layouts_.at(id);
      const std::size_t end = at + kMessageHeadSize + layout.size;
      // A record that is not followed by another may have lost bytes, and then the next begins within it.
      const bool is_followed =
          end <= bytes_.size() && (end + kMark.size() > bytes_.size() || bytes_.substr(end).starts_with(kMark));
      if (const std::size_t inner = is_followed ? end : nextRecord(at + 1); inner >= end) {
        const std::string_view body = bytes_.substr(at + kMessageHeadSize, layout.size);
        id == kFormatId ? define(body) : messages_.take(layout.name, {layout, body});
      }
      const std::size_t next = nextRecord(is_followed ? end : at + 1);
      is_cut = end > bytes_.size();
      if (next != end && next < bytes_.size()) damaged.add(next < end ? at : end);
      at = next;
    }
    if (layouts_.size() == 1)
      throw InputError("wrong-format", file, "it is not an ArduPilot log",
                       "Give the .bin file from the autopilot's card");
    Streams streams = messages_.finish(file);
    damaged.report(streams.findings, file, "as damaged", "byte");
    if (is_cut) streams.findings.warn("cut-short", file, "the log is cut short. All before the cut is read.");
    return streams;
  }

 private:
  [[nodiscard]] std::size_t nextRecord(std::size_t from) const {
    std::size_t at = bytes_.find(kMark, from);
    while (at != std::string_view::npos && at + kMessageHeadSize <= bytes_.size()) {
      if (layouts_.contains(static_cast<std::uint8_t>(bytes_[at + 2]))) return at;
      at = bytes_.find(kMark, at + 1);
    }
    return bytes_.size();
  }

  /// A message whose fields do not add up to its size can still be passed over.
  void define(std::string_view body) {
    ByteReader reader(body);
    const auto id = reader.read<std::uint8_t>();
    const auto size = reader.read<std::uint8_t>();
    if (id == kFormatId || size < kMessageHeadSize) return;
    RecordLayout layout{std::string(untilNull(reader.take(4)))};
    const std::string_view types = untilNull(reader.take(16));
    const Words names = split(untilNull(reader.rest()), ",");
    for (std::size_t i = 0; i < std::min(types.size(), names.size()) && kTypesByLetter.contains(types[i]); ++i) {
      const Type& type = kTypesByLetter.at(types[i]);
      if (type.decode != nullptr) layout.fields[std::string(names[i])] = {layout.size, type.decode, type.scale};
      if (types[i] == 'N') layout.texts[std::string(names[i])] = {layout.size, type.size};
      layout.size += type.size;
    }
    layouts_[id] = layout.size == size - kMessageHeadSize ? layout : RecordLayout{"", size - kMessageHeadSize};
  }

  std::string_view bytes_;
  std::map<std::uint8_t, RecordLayout> layouts_;
  Messages messages_;
};

}  // namespace

Streams parseDataFlash(std::string_view bytes, const std::string& file) {
  Streams streams = DataFlashParser(bytes).parse(file);
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
