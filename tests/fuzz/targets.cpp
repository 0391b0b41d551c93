#include "tests/fuzz/targets.h"

#include <sstream>

#include <unistd.h>

#include "app/files/table_reader.h"
#include "app/formats/clocks.h"
#include "app/formats/dji.h"
#include "app/formats/parsers.h"
#include "app/formats/ros_messages.h"
#include "app/formats/video_packets.h"
#include "app/formats/word_lists.h"
#include "mosaic/image/radiometric.h"
#include "tests/fuzz/camera_writers.h"

namespace triptych::test {
namespace {

using namespace app;

std::size_t countSound(const Streams& streams) {
  const auto rises = [](const auto& records) {
    return std::ranges::adjacent_find(records, [](const auto& a, const auto& b) { return !(a.t < b.t); }) ==
           records.end();
  };
  const bool is_sound =
      rises(streams.imu) && rises(streams.fixes) && rises(streams.attitudes) && rises(streams.aims) &&
      std::ranges::all_of(streams.imu,
                          [](const nav::ImuSample& one) { return one.rate.allFinite() && one.force.allFinite(); }) &&
      std::ranges::all_of(streams.fixes, [](const nav::GnssFix& fix) {
        return std::abs(fix.position.lat_deg) <= 90 && fix.sigma_h_m > 0;
      });
  if (!is_sound) throw std::logic_error("A parser gave an unsound record");
  return streams.imu.size() + streams.fixes.size();
}

template <auto Parse>
std::size_t parseStreams(std::string_view bytes) {
  return countSound(Parse(bytes, "file"));
}

/// A changed packet would seldom get past its checksum, so most bytes are read without it.
std::size_t parsePackets(std::string_view bytes) {
  return countSound(parseKlv(bytes, "file", {.checks_sums = bytes.size() % 8 == 0}));
}

std::size_t parseTrack(std::string_view bytes) {
  return countSound(parseGpmf(std::vector<GpmfPayload>{{0, 1, std::string(bytes)}}, "file"));
}

std::size_t parseMarks(std::string_view bytes) {
  Findings findings;
  const std::vector<DjiMark> marks = parseDjiMarks(bytes, "file", findings);
  for (const DjiMark& mark : marks) {
    if (!std::isfinite(mark.utc + mark.place.lat_deg + mark.place.lon_deg + mark.place.height_m))
      throw std::logic_error("An unsound mark");
  }
  return marks.size();
}

std::size_t parseVideoPacket(std::string_view bytes) {
  return (frameStampIn(bytes) ? 1 : 0) + countSound(parseKlv(klvInCells(bytes), "file", {.checks_sums = false}));
}

std::size_t parseRadiometric(std::string_view bytes) {
  const auto found = mosaic::findRadiometricValues(bytes);
  return found ? found->values.total() : 0;
}

/// SQLite reads only files.
fs::path bagFile() {
  return fs::temp_directory_path() / ("triptych-fuzz-" + std::to_string(getpid()) + ".db3");
}

void readThroughFile(std::istringstream& stream, const std::string& /*file*/, const BagVisitor& visit,
                     Findings& findings) {
  const std::shared_ptr<void> removal(nullptr, [](void*) { fs::remove(bagFile()); });
  writeFile(bagFile(), stream.str());
  readSqliteBag(bagFile(), visit, findings);
}

std::string sampleSqliteBag() {
  writeSqliteBag(rosMessagesOf(sampleStreams(), sampleRig(), true), "zstd", bagFile());
  std::string bytes = readBytes(bagFile());
  fs::remove(bagFile());
  return bytes;
}

template <auto Read>
std::size_t parseBag(std::string_view bytes) {
  std::istringstream stream{std::string(bytes)};
  BagContents contents;
  Findings findings;
  Read(
      stream, "file", [&](const BagMessage& message) { contents.take(message); }, findings);
  std::ignore = contents.firstFromSecond("imu", "camera");
  std::size_t count = 0;
  for (auto& [name, topic] : contents.topics) {
    tidy(topic.streams, "file");
    count += countSound(topic.streams);
  }
  return count;
}

std::size_t parseTable(std::string_view bytes) {
  TableReader table = bytes.starts_with('t') ? TableReader("file", {"t"}, std::string(bytes))
                                             : TableReader::ofAnyForm("file", std::string(bytes));
  std::size_t rows = 0;
  for (; table.next(); ++rows) {
    for (const std::string& column : table.columns()) {
      if (!parseDateTime(table.text(column))) table.optionalNumber(column);
    }
  }
  return rows;
}

std::size_t parseKitti(std::string_view bytes) {
  Streams streams;
  addOxtsRecord(bytes.substr(0, bytes.find('\n')), 0, streams);
  tidy(streams, "file");
  return countSound(streams) + parseKittiCalibration(bytes).size();
}

}  // namespace

const std::vector<FuzzTarget>& fuzzTargets() {
  static const std::vector<FuzzTarget> targets{
      {"ulog", parseStreams<parseUlog>, [] { return toUlog(sampleStreams()); }},
      {"dataflash", parseStreams<parseDataFlash>, [] { return toDataFlash(sampleStreams()); }},
      {"klv", parsePackets, [] { return toKlv(sampleStreams().fixes); }},
      {"subtitles", parseStreams<parseSubtitles>, [] { return toSubtitles(sampleStreams().fixes); }},
      {"nmea", parseStreams<parseNmea>, [] { return toNmea(sampleStreams().fixes); }},
      {"rtklib", parseStreams<parseRtklib>, [] { return toRtklib(sampleStreams().fixes); }},
      {"rosbag", parseBag<readRosBag>,
       [] { return toRosBag(rosMessagesOf(sampleStreams(), sampleRig(), false), "none"); }},
      {"mcap", parseBag<readMcap>, [] { return toMcap(rosMessagesOf(sampleStreams(), sampleRig(), true), ""); }},
      {"sqlite", parseBag<readThroughFile>, sampleSqliteBag},
      {"gpmf", parseTrack, [] { return toGpmf(sampleStreams()); }},
      {"marks", parseMarks, [] { return toDjiMarks(sampleStreams().fixes); }},
      {"makernote", [](std::string_view bytes) { return parseDjiMakerNote(bytes).size(); },
       [] { return toDjiMakerNote(-90, 12); }},
      {"packets", parseVideoPacket,
       [] { return toCells(toKlv(sampleStreams().fixes) + toFrameStamp(kSampleDay), 100); }},
      {"radiometric", parseRadiometric, [] { return withRadiometricValues("\xFF\xD8", cv::Mat1w(3, 4, 7000), false); }},
      {"table", parseTable,
       [] {
         return std::string("Log\n\n\"Time\";x (m);y\n2024-03-18T14:49:10+02:00;1,5;2\n2024-03-18 14:49:11;3;\n");
       }},
      {"colmap", [](std::string_view bytes) { return parseColmapCameras(bytes, "file").size(); },
       [] {
         return std::string(
             "# Cameras\n1 OPENCV 640 480 700 700 320 240 -0.1 0 0 0\n2 SIMPLE_RADIAL 64 48 70 32 24 0.1\n");
       }},
      {"geo", [](std::string_view bytes) { return parseGeoList(bytes, "file").rows.size(); },
       [] { return std::string("EPSG:4326\na b.jpg 14.2 46.6 900 10 0 0 0.1 0.2\nc.jpg 14.3 46.6\n"); }},
      {"kitti", parseKitti, [] { return toOxts(sampleStreams(), 0) + "\nR: 1 0 0 0 1 0 0 0 1\nT: 0 0 1\n"; }}};
  return targets;
}

}  // namespace triptych::test
