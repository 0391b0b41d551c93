#include "app/formats/dji.h"

#include "app/formats/byte_reader.h"
#include "app/formats/clocks.h"
#include "app/formats/words.h"

namespace triptych::app {
namespace {

/// From "1 282401.669 [2404] 101,N 107,E 129,V 22.78,Lat 114.10,Lon 139.231,Ellh 0.003, 0.003, 0.008 50,Q".
std::optional<DjiMark> markOf(std::string_view line) {
  const Words words = wordsOf(line, " \t\r,[]");
  const auto after = std::ranges::find(words, "Ellh");
  const auto at = [&](std::ptrdiff_t index) {
    return index >= 0 && index < std::ssize(words)
               ? numbersOf(std::span(words).subspan(index, 1)).value_or(std::vector<double>{NAN})[0]
               : NAN;
  };
  const auto before = [&](std::string_view label) {
    const auto found = std::ranges::find(words, label);
    return found == words.end() ? NAN : at(found - words.begin() - 1);
  };
  const std::ptrdiff_t sigmas = after - words.begin() + 1;
  if (!(at(0) >= 0 && at(0) < 1e6 && at(1) >= 0 && at(1) <= kSecondsInWeek && at(2) > 0 && at(2) < 1e4))
    return std::nullopt;
  const DjiMark mark{static_cast<int>(at(0)),
                     utcFromGpsWeek(at(2), at(1)),
                     Vector3d(before("N"), before("E"), before("V")) / 1000,
                     {before("Lat"), before("Lon"), before("Ellh")},
                     {at(sigmas), at(sigmas + 1), at(sigmas + 2)},
                     before("Q")};
  const bool is_sound = mark.camera_from_antenna_ned.norm() < 10 && std::abs(mark.place.lat_deg) <= 90 &&
                        std::abs(mark.place.lon_deg) <= 180 && std::abs(mark.place.height_m) < 1e5 &&
                        mark.sigmas.norm() < 1e4 && mark.status >= 0;
  return is_sound ? std::optional(mark) : std::nullopt;
}

}  // namespace

std::vector<DjiMark> parseDjiMarks(std::string_view text, const std::string& file, Findings& findings) {
  std::vector<DjiMark> marks;
  Losses damaged;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    ++number;
    if (const auto mark = markOf(line)) {
      marks.push_back(*mark);
    } else if (!wordsOf(line).empty()) {
      damaged.add(number);
    }
  }
  damaged.report(findings, file, "as damaged", "line");
  return marks;
}

// It is a TIFF directory with no header, whose first entry is the text "DJI".
std::map<std::string, double> parseDjiMakerNote(std::string_view note) {
  constexpr std::size_t kEntrySize = 12;
  constexpr std::uint16_t kFloat = 11;
  constexpr unsigned kFirstTag = 3;
  constexpr std::array kNames{"FlightXSpeed",      "FlightYSpeed",    "FlightZSpeed",
                              "FlightPitchDegree", "FlightYawDegree", "FlightRollDegree",
                              "GimbalPitchDegree", "GimbalYawDegree", "GimbalRollDegree"};
  std::map<std::string, double> values;
  if (note.size() < 2 + kEntrySize || note.substr(10, 3) != "DJI") return values;
  ByteReader reader(note);
  for (int left = reader.read<std::uint16_t>(); left > 0 && reader.rest().size() >= kEntrySize; --left) {
    const unsigned index = reader.read<std::uint16_t>() - kFirstTag;
    const bool is_float = reader.read<std::uint16_t>() == kFloat;
    const bool is_single = reader.read<std::uint32_t>() == 1;
    if (const auto value = reader.read<float>();
        index < kNames.size() && is_float && is_single && std::abs(value) < 1e3)
      values[kNames.at(index)] = value;
  }
  return values;
}

}  // namespace triptych::app
