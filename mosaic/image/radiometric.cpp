#include "mosaic/image/radiometric.h"

#include <opencv2/core.hpp>

namespace triptych::mosaic {
namespace {

/// Zero beyond the end.
std::size_t numberAt(std::string_view bytes, std::size_t at, std::size_t size, bool is_big_endian) {
  std::size_t number = 0;
  for (std::size_t i = 0; i < size && at + size <= bytes.size(); ++i)
    number = number << 8U | static_cast<std::uint8_t>(bytes[at + (is_big_endian ? i : size - 1 - i)]);
  return number;
}

std::optional<RadiometricValues> wordsIn(std::string_view bytes, std::size_t width, std::size_t height,
                                         bool is_big_endian) {
  if (width * height == 0 || bytes.size() != 2 * width * height) return std::nullopt;
  cv::Mat1w values(static_cast<int>(height), static_cast<int>(width));
  std::size_t at = 0;
  for (std::uint16_t& value : values) value = static_cast<std::uint16_t>(numberAt(bytes, 2 * at++, 2, is_big_endian));
  return RadiometricValues{values};
}

/// FLIR's file format is a header, a directory of 32-byte entries, and their records. Each record has a byte order of
/// its own.
std::optional<RadiometricValues> fromFlirFile(std::string_view file) {
  constexpr std::size_t kEntrySize = 32;
  constexpr std::size_t kRawData = 1;
  constexpr std::size_t kRecordHead = 32;
  const bool is_big_endian = numberAt(file, 20, 4, true) < 1000;  // The version is about 100.
  const auto number = [&](std::size_t at, std::size_t size) { return numberAt(file, at, size, is_big_endian); };
  const std::size_t end = std::min(number(24, 4) + kEntrySize * number(28, 4), file.size());
  for (std::size_t entry = number(24, 4); entry < end; entry += kEntrySize) {
    const std::string_view record = file.substr(std::min(number(entry + 12, 4), file.size()), number(entry + 16, 4));
    if (number(entry, 2) != kRawData || record.size() < kRecordHead) continue;
    const std::string_view data = record.substr(kRecordHead);
    if (data.starts_with("\x89PNG")) return RadiometricValues{.png = std::string(data)};
    const bool is_big = numberAt(record, 0, 2, true) == 2;
    return wordsIn(data, numberAt(record, 2, 2, is_big), numberAt(record, 4, 2, is_big), is_big);
  }
  return std::nullopt;
}

}  // namespace

std::optional<RadiometricValues> findRadiometricValues(std::string_view jpeg) {
  enum Marker : std::size_t {
    kFirstFrameKind = 0xFFC0,
    kLastFrameKind = 0xFFC2,
    kScan = 0xFFDA,
    kApp1 = 0xFFE1,
    kApp3 = 0xFFE3
  };
  constexpr std::size_t kFlirHead = 8;
  std::string dji;
  std::string flir;
  std::size_t width = 0;
  std::size_t height = 0;
  for (std::size_t at = 2, length = 0; (length = numberAt(jpeg, at + 2, 2, true)) >= 2; at += 2 + length) {
    const std::size_t marker = numberAt(jpeg, at, 2, true);
    const std::string_view body = jpeg.substr(at + 4, length - 2);
    if (marker == kScan) break;
    if (marker == kApp3) dji += body;
    if (marker == kApp1 && body.size() > kFlirHead && body.starts_with(std::string_view("FLIR\0", 5)))
      flir += body.substr(kFlirHead);
    if (marker >= kFirstFrameKind && marker <= kLastFrameKind)
      std::tie(height, width) = std::pair(numberAt(body, 1, 2, true), numberAt(body, 3, 2, true));
  }
  if (static_cast<double>(width * height) > kMostRadiometricPixels) return std::nullopt;
  if (flir.starts_with("FFF")) return fromFlirFile(flir);
  const std::size_t enlarged = dji.size() == 2 * width * height ? 1 : 2;  // Some of DJI's pictures are enlarged.
  return wordsIn(dji, width / enlarged, height / enlarged, false);
}

cv::Mat unswapped(const cv::Mat& values) {
  if (values.type() != CV_16UC1 || values.rows < 2) return values;
  cv::Mat1w swapped = values.clone();
  for (std::uint16_t& value : swapped) value = static_cast<std::uint16_t>(value << 8U | value >> 8U);
  const auto roughness = [](const cv::Mat& one) {
    return cv::norm(one.rowRange(1, one.rows), one.rowRange(0, one.rows - 1), cv::NORM_L1);
  };
  return roughness(swapped) < roughness(values) ? cv::Mat(swapped) : values;
}

}  // namespace triptych::mosaic
