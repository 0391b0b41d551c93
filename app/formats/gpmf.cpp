#include <fmt/core.h>

#include "app/formats/byte_reader.h"
#include "app/formats/clocks.h"
#include "app/formats/parsers.h"

namespace triptych::app {
namespace {

/// One key of a payload, with its samples.
struct GpmfItem {
  std::string_view key;
  char type = 0;  ///< Zero if it holds other items.
  std::size_t sample_size = 0;
  std::string_view bytes;
};

std::vector<GpmfItem> itemsIn(std::string_view bytes) {
  std::vector<GpmfItem> items;
  for (ByteReader reader(bytes, std::endian::big); reader.rest().size() >= 8 && reader.rest()[0] != '\0';) {
    GpmfItem item{reader.take(4), reader.read<char>(), reader.read<std::uint8_t>()};
    item.bytes = reader.take(item.sample_size * reader.read<std::uint16_t>());
    reader.take(std::min((4 - item.bytes.size() % 4) % 4, reader.rest().size()));
    items.push_back(item);
  }
  return items;
}

/// The last item of a stream holds its samples, and those before describe them.
class GpmfStream {
 public:
  using Rows = std::vector<std::vector<double>>;

  explicit GpmfStream(std::string_view bytes) {
    for (const GpmfItem& item : itemsIn(bytes)) items_[key_ = item.key] = item;
  }

  [[nodiscard]] std::string_view key() const { return key_; }
  [[nodiscard]] std::string_view text(std::string_view key) const {
    return items_.contains(key) ? items_.at(key).bytes.substr(0, items_.at(key).bytes.find('\0')) : "";
  }
  [[nodiscard]] double number(std::string_view key, double fallback) const {
    const std::vector<double> all = numbersOf(key);
    return all.empty() ? fallback : all[0];
  }
  /// Its samples, divided by their scales. Throws `DamagedRecord` unless each has `columns` numbers.
  [[nodiscard]] Rows rows(std::size_t columns) const {
    const std::vector<double> values = numbersOf(key_);
    const std::vector<double> scales = numbersOf("SCAL");
    if (values.size() % columns != 0 ||
        (!values.empty() && values.size() / columns * items_.at(key_).sample_size != items_.at(key_).bytes.size()))
      throw DamagedRecord();
    Rows all(values.size() / columns);
    for (std::size_t i = 0; i < values.size(); ++i)
      all[i / columns].push_back(values[i] / (scales.empty() ? 1 : scales[i % columns % scales.size()]));
    return all;
  }

 private:
  [[nodiscard]] std::vector<double> numbersOf(std::string_view key) const {
    static const std::map<char, NumberDecoder> decoders{
        {'b', decodeNumber<std::int8_t>},   {'B', decodeNumber<std::uint8_t>},  {'s', decodeNumber<std::int16_t>},
        {'S', decodeNumber<std::uint16_t>}, {'l', decodeNumber<std::int32_t>},  {'L', decodeNumber<std::uint32_t>},
        {'j', decodeNumber<std::int64_t>},  {'J', decodeNumber<std::uint64_t>}, {'f', decodeNumber<float>},
        {'d', decodeNumber<double>}};
    std::vector<double> numbers;
    if (!items_.contains(key)) return numbers;
    const GpmfItem& item = items_.at(key);
    const std::string_view types = item.type == '?' ? text("TYPE") : std::string_view(&item.type, 1);
    for (ByteReader reader(item.bytes, std::endian::big); !reader.isEmpty();) {
      if (types.empty() || !decoders.contains(types[numbers.size() % types.size()])) throw DamagedRecord();
      numbers.push_back(decoders.at(types[numbers.size() % types.size()])(reader));
    }
    return numbers;
  }

  std::map<std::string_view, GpmfItem> items_;
  std::string_view key_;
};

/// Samples are spread evenly over their payload.
double timeOfSample(const GpmfPayload& payload, std::size_t sample, std::size_t count) {
  return payload.t + payload.duration_s * static_cast<double>(sample) / static_cast<double>(count);
}

/// The cameras' own order of the axes is right-handed. `order`, such as "XzY", has a small letter for one that is
/// reversed.
bool isLeftHanded(std::string_view order) {
  Matrix3d axes = Matrix3d::Zero();
  for (int i = 0; i < 3 && order.size() == 3; ++i) {
    if (const std::size_t at = std::string_view("XYZxyz").find(order[i]); at < 6)
      axes(i, static_cast<int>(at % 3)) = at < 3 ? 1 : -1;
  }
  return axes.determinant() < 0;
}

class GpmfParser {
 public:
  void take(const GpmfPayload& payload) {
    forces_.clear();
    rates_.clear();
    for (const GpmfItem& device : itemsIn(payload.bytes)) {
      for (const GpmfItem& item : device.key == "DEVC" ? itemsIn(device.bytes) : std::vector<GpmfItem>()) {
        if (item.key == "STRM") takeStream(payload, GpmfStream(item.bytes));
      }
    }
    for (std::size_t i = 0; i < forces_.size() && !rates_.empty(); ++i)
      streams_.imu.push_back(
          {timeOfSample(payload, i, forces_.size()), rates_[i * rates_.size() / forces_.size()], forces_[i]});
  }

  Streams finish(const std::string& file) {
    for (const char* key : {"GPS9", "GPS5", "GPRI"}) {
      if (!receivers_.contains(key)) continue;
      if (!streams_.fixes.empty()) reasons_[key] = kAnotherIsUsed;
      if (!streams_.fixes.empty()) continue;
      streams_.append(std::move(receivers_[key]), 0);
      noteUnfixed(unfixed_[key], file, streams_);
    }
    streams_.has_body_axes = false;
    for (const auto& [key, reason] : reasons_) streams_.account.entries.push_back({file, "GPMF " + key, reason});
    return std::move(streams_);
  }

 private:
  void takeStream(const GpmfPayload& payload, const GpmfStream& stream) {
    const std::string key(stream.key());
    if (key.empty() || !std::ranges::all_of(key, [](unsigned char letter) { return std::isalnum(letter) != 0; }))
      return;
    reasons_[key] = "";
    if (key == "ACCL" || key == "GYRO") {
      std::vector<Vector3d>& samples = key == "ACCL" ? forces_ : rates_;
      const double sign = isLeftHanded(stream.text("ORIN")) ? -1 : 1;
      for (const std::vector<double>& row : samples.empty() ? stream.rows(3) : GpmfStream::Rows())
        samples.emplace_back(row[0], row[1], sign * row[2]);
    } else if (key == "GPS5" || key == "GPS9" || key == "GPRI") {
      takeFixes(payload, stream, key);
    } else if (key == "SYST") {
      for (const std::vector<double>& row : stream.rows(2)) drone_utc_at_boot_ = row[1] - row[0];
    } else {
      reasons_[key] = kNotForNavigation;
    }
  }

  /// GPS5 and GPS9 are the cameras' own, and GPRI is the Karma drone's.
  void takeFixes(const GpmfPayload& payload, const GpmfStream& stream, const std::string& key) {
    const bool is_drone = key == "GPRI";
    const GpmfStream::Rows rows = stream.rows(is_drone ? 10 : key == "GPS9" ? 9 : 5);
    Streams& receiver = receivers_[key];
    receiver.heights = is_drone || stream.text("GPSA") == "MSLV" ? Heights::kSeaLevel : Heights::kEllipsoid;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::vector<double>& row = rows[i];
      if ((key == "GPS5" ? stream.number("GPSF", 3) : row[8]) < 3) {
        ++unfixed_[key];
        continue;
      }
      const double t = timeOfSample(payload, i, rows.size());
      const double sigma = kDefaultFixSigma * std::max(is_drone        ? row[4]
                                                       : key == "GPS9" ? row[7]
                                                                       : stream.number("GPSP", 100) / 100,
                                                       1.0);
      const double* place = &row[is_drone ? 1 : 0];
      receiver.fixes.push_back({t, {place[0], place[1], place[2]}, sigma, 2 * sigma});
      if (receiver.utc_at_zero) continue;
      if (is_drone && drone_utc_at_boot_) receiver.utc_at_zero = *drone_utc_at_boot_ + row[0] - t;
      if (key == "GPS9") receiver.utc_at_zero = startOfDay(2000, 1, 1).value() + row[5] * kSecondsInDay + row[6] - t;
      if (const auto utc = utcOf(stream.text("GPSU")); utc && key == "GPS5") receiver.utc_at_zero = *utc - payload.t;
    }
  }

  /// From yymmddhhmmss.sss.
  static std::optional<double> utcOf(std::string_view text) {
    if (text.size() < 12) return std::nullopt;
    return parseDateTime(fmt::format("20{}-{}-{} {}:{}:{}", text.substr(0, 2), text.substr(2, 2), text.substr(4, 2),
                                     text.substr(6, 2), text.substr(8, 2), text.substr(10)));
  }

  Streams streams_;
  std::vector<Vector3d> forces_;
  std::vector<Vector3d> rates_;
  std::map<std::string, Streams> receivers_;
  std::map<std::string, std::size_t> unfixed_;
  std::optional<double> drone_utc_at_boot_;
  std::map<std::string, const char*> reasons_;
};

}  // namespace

Streams parseGpmf(std::span<const GpmfPayload> payloads, const std::string& file) {
  GpmfParser parser;
  Losses damaged;
  for (const GpmfPayload& payload : payloads) {
    try {
      parser.take(payload);
    } catch (const DamagedRecord&) {
      damaged.add(static_cast<std::size_t>(std::max(payload.t, 0.0)));
    }
  }
  Streams streams = parser.finish(file);
  damaged.report(streams.findings, file, "of GoPro's telemetry as damaged", "second");
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
