#include "tests/fuzz/camera_writers.h"

#include <fmt/core.h>

namespace triptych::test {
namespace {

std::string gpmfItem(const std::string& key, char type, std::size_t sample_size, std::string bytes) {
  const std::size_t count = bytes.size() / sample_size;
  bytes.resize((bytes.size() + 3) / 4 * 4);
  return key + type + static_cast<char>(sample_size) + bigEndian(count, 2) + bytes;
}

std::string scaled(std::initializer_list<double> values, double scale, int size) {
  std::string bytes;
  for (const double value : values) bytes += bigEndian(std::llround(scale * value), size);
  return bytes;
}

}  // namespace

std::string toGpmf(const app::Streams& streams) {
  std::string forces;
  std::string rates;
  std::string places;
  for (const auto& [t, rate, force] : streams.imu) {
    forces += scaled({force.x(), force.y(), force.z()}, 1000, 2);
    rates += scaled({rate.x(), rate.y(), rate.z()}, 1000, 2);
  }
  for (const nav::GnssFix& fix : streams.fixes)
    places +=
        scaled({fix.position.lat_deg, fix.position.lon_deg}, 1e7, 4) + scaled({fix.position.height_m, 0, 0}, 1e3, 4);
  const std::string thousand = gpmfItem("SCAL", 's', 2, bigEndian(1000, 2));
  return gpmfItem("DEVC", 0, 4,
                  gpmfItem("STRM", 0, 4, thousand + gpmfItem("ACCL", 's', 6, forces)) +
                      gpmfItem("STRM", 0, 4, thousand + gpmfItem("GYRO", 's', 6, rates)) +
                      gpmfItem("STRM", 0, 4,
                               gpmfItem("GPSU", 'U', 16, "240318000010.000") +
                                   gpmfItem("SCAL", 'l', 4, scaled({1e7, 1e7, 1e3, 1e3, 1e3}, 1, 4)) +
                                   gpmfItem("GPS5", 'l', 20, places)));
}

std::string toDjiMarks(std::span<const nav::GnssFix> fixes) {
  constexpr double kSampleSecond = 86400 + 18;  // Of GPS week 2306.
  std::string text;
  for (int number = 0; const nav::GnssFix& fix : fixes)
    text += fmt::format(
        "{}\t{:.6f}\t[2306]\t   -20,N\t    30,E\t   190,V\t{:.8f},Lat\t{:.8f},Lon\t{:.3f},Ellh\t0.011, 0.012, "
        "0.025\t50,Q\r\n",
        ++number, kSampleSecond + fix.t, fix.position.lat_deg, fix.position.lon_deg, fix.position.height_m);
  return text;
}

std::string toDjiMakerNote(float pitch_deg, float yaw_deg) {
  using Word = std::uint16_t;
  return packed<Word, Word, Word>(3, 1, 2) + packed(4U) + std::string("DJI\0", 4) + packed<Word, Word>(9, 11) +
         packed(1U, pitch_deg) + packed<Word, Word>(10, 11) + packed(1U, yaw_deg);
}

std::string toFrameStamp(double utc) {
  const std::string time = bigEndian(std::llround(1e6 * utc), 8);
  return "MISPmicrosectime\x1F" + time.substr(0, 2) + '\xFF' + time.substr(2, 2) + '\xFF' + time.substr(4, 2) + '\xFF' +
         time.substr(6);
}

std::string toCells(const std::string& klv, std::size_t size) {
  std::string cells = klv.substr(0, size);
  for (std::size_t at = size; at < klv.size(); at += size)
    cells += packed('\0', static_cast<char>(at / size), '\x0F') + bigEndian(klv.substr(at, size).size(), 2) +
             klv.substr(at, size);
  return cells;
}

std::string withRadiometricValues(const std::string& jpeg, const cv::Mat1w& values, bool is_dji) {
  constexpr std::size_t kSegment = 60000;
  std::string data(values.ptr<char>(), 2 * values.total());
  if (!is_dji) {
    std::string record = packed<std::uint16_t, std::uint16_t, std::uint16_t>(2, values.cols, values.rows);
    record.resize(32);
    std::string head = "FFF";
    head.resize(20);
    head += scaled({100, 32, 1}, 1, 4) + bigEndian(1, 2);
    head.resize(44);
    head += bigEndian(64, 4) + bigEndian(record.size() + data.size(), 4);
    head.resize(64);
    data = head + record + data;
  }
  std::string segments;
  for (std::size_t at = 0; at < data.size(); at += kSegment) {
    const std::string body = (is_dji ? "" : std::string("FLIR\0\1\0\0", 8)) + data.substr(at, kSegment);
    segments += (is_dji ? "\xFF\xE3" : "\xFF\xE1") + bigEndian(body.size() + 2, 2) + body;
  }
  return std::string(jpeg).insert(2, segments);
}

}  // namespace triptych::test
