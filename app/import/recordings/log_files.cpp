#include "app/import/recordings/log_files.h"

#include <fstream>

#include "app/files/text_file.h"
#include "app/formats/decompression.h"
#include "app/formats/parsers.h"
#include "app/formats/words.h"
#include "app/import/recordings/gpx.h"
#include "app/import/tables/loose_tables.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

struct FileFormat {
  FileKind kind;
  const char* name;
  std::string_view magic;
  std::string_view endings;
};

constexpr std::array kFileFormats{
    FileFormat{FileKind::kVideo, "video", "",
               ".mp4 .mov .m4v .ts .m2ts .mts .mpg .mpeg .mkv .webm .avi .wmv .h264 .h265"},
    FileFormat{FileKind::kRosBag, "ROS 1 bag", "#ROSBAG", ".bag"},
    FileFormat{FileKind::kSqliteBag, "ROS 2 bag", "", ".db3"},
    FileFormat{FileKind::kMcap, "MCAP file", "\x89MCAP", ".mcap"},
    FileFormat{FileKind::kUlog, "PX4 log", "ULog\x01", ".ulg"},
    FileFormat{FileKind::kDataFlash, "ArduPilot log", "\xA3\x95\x80", ".bin"},
    FileFormat{FileKind::kKlv, "KLV telemetry", "\x06\x0E\x2B\x34\x02\x0B", ".klv"},
    FileFormat{FileKind::kSubtitles, "DJI subtitles", "", ".srt"},
    FileFormat{FileKind::kRtklib, "RTKLIB solution", "% program", ".pos"},
    FileFormat{FileKind::kNmea, "NMEA log", "$G", ".nmea .nme"},
    FileFormat{FileKind::kGpx, "GPX track", "", ".gpx"},
    FileFormat{FileKind::kTable, "table", "", ".csv .tsv .txt"}};

Streams streamed(Streams (*parse)(ByteWindow, const std::string&), const fs::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw InputError("unreadable", file.string(), "it cannot be read", "Check its permissions");
  ReadWatch::note(file);
  return parse({stream, fs::file_size(file)}, file);
}

}  // namespace

KlvOptions klvOptionsOf(const Settings& settings) {
  return {.checks_sums = settings.checksums, .geoid = terrain::geoidHeight};
}

std::optional<FileKind> kindOfFile(const fs::path& file) {
  std::error_code error;
  if (!fs::is_regular_file(file, error)) return std::nullopt;
  std::ifstream stream(file, std::ios::binary);
  const std::string head = readUpTo(stream, 16);
  for (const FileFormat& format : kFileFormats) {
    if (!format.magic.empty() && head.starts_with(format.magic)) return format.kind;
  }
  for (const FileFormat& format : kFileFormats) {
    if (std::ranges::count(wordsOf(format.endings), lowerCase(file.extension().string())) > 0) return format.kind;
  }
  return std::nullopt;
}

std::string nameOf(FileKind kind) {
  return std::ranges::find(kFileFormats, kind, &FileFormat::kind)->name;
}

Streams readLog(const fs::path& file, const Settings& settings) {
  if (std::error_code error; !fs::exists(file, error))
    throw InputError("no-such-file", file.string(), "there is no such file", "Check the path");
  switch (kindOfFile(file).value_or(FileKind::kVideo)) {
    case FileKind::kUlog:
      return streamed(parseUlog, file);
    case FileKind::kDataFlash:
      return streamed(parseDataFlash, file);
    case FileKind::kKlv:
      return parseKlv(readBytes(file), file, klvOptionsOf(settings));
    case FileKind::kSubtitles:
      return parseSubtitles(readText(file), file);
    case FileKind::kRtklib:
      return parseRtklib(readText(file), file);
    case FileKind::kNmea:
      return parseNmea(readText(file), file);
    case FileKind::kGpx:
      return readGpx(file);
    case FileKind::kTable:
      return readLooseTable(file);
    default:
      throw InputError("not-a-log", file.string(), "this is not a log",
                       "Give a .ulg, .bin, .klv, .srt, .pos, .nmea or .gpx file, or a table");
  }
}

}  // namespace triptych::app
