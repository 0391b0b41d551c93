#include <fmt/core.h>

#include "app/import/photos/photo_folder.h"
#include "app/import/recordings/recordings.h"
#include "app/import/tables/table_guess.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

using Files = std::vector<fs::path>;

Files ofKinds(Files files, FileKind first, FileKind last) {
  std::erase_if(files, [&](const fs::path& file) { return kindOfFile(file) < first || kindOfFile(file) > last; });
  return files;
}

InputError severalRecordings(const fs::path& folder, const Files& files) {
  std::vector<std::string> names;
  for (const fs::path& file : files) names.push_back(file.filename());
  return {"several-recordings", folder.string(), phrase("the folder holds several recordings: {}", listOf(names, 12)),
          "Give one of them"};
}

struct WholeLog {
  fs::path file;  ///< Its first.
  Streams streams;
};

/// Joins each file to the one before, if it is of the same kind and takes up where that ends.
std::vector<WholeLog> joinedLogs(const Files& files, const Settings& settings) {
  constexpr double kLongestPause = 10;  // s
  std::vector<WholeLog> logs;
  for (const fs::path& file : files) {
    Streams part = readLog(file, settings);
    const auto before = std::ranges::find_if(logs, [&](const WholeLog& log) {
      const Streams& whole = log.streams;
      const bool is_one_clock =
          !whole.utc_at_zero || !part.utc_at_zero || std::abs(*whole.utc_at_zero - *part.utc_at_zero) < kLongestPause;
      const double pause = part.span().first - whole.span().second;
      return kindOfFile(log.file) == kindOfFile(file) && whole.imu.empty() == part.imu.empty() &&
             whole.heights == part.heights && is_one_clock && pause > -1 && pause < kLongestPause;
    });
    if (before == logs.end()) {
      logs.push_back({file, std::move(part)});
      if (logs.size() > 2) break;
    } else {
      before->streams.append(std::move(part), 0);
      before->streams.findings.assume("log-continued", file.string(),
                                      "it takes up where the file before ends, and is joined to it.");
    }
  }
  return logs;
}

/// ROS numbers the files of a bag that it splits, from 0 on.
bool areNumberedParts(const Files& bags) {
  for (std::size_t i = 0; i < bags.size(); ++i) {
    if (!bags[i].stem().string().ends_with(fmt::format("_{}", i))) return false;
  }
  return true;
}

/// One log, or an IMU's and a receiver's.
Flight readLogs(const fs::path& input, const Files& files, const Settings& settings) {
  std::vector<WholeLog> logs = joinedLogs(files, settings);
  if (logs.size() > 2) throw severalRecordings(input, files);
  Recording recording{logs[0].file, std::move(logs[0].streams)};
  std::string format = nameOf(kindOfFile(logs[0].file).value());
  if (logs.size() == 2) {
    Streams& receiver = logs[1].streams;
    Streams& imu = recording.streams;
    if (imu.imu.empty()) std::swap(imu, receiver), recording.log = logs[1].file;
    if (imu.imu.empty() || !receiver.imu.empty() || receiver.fixes.empty()) throw severalRecordings(input, files);
    const double shift = imu.utc_at_zero && receiver.utc_at_zero ? *receiver.utc_at_zero - *imu.utc_at_zero : 0;
    for (nav::GnssFix& fix : receiver.fixes) fix.t += shift;
    recording.imu_may_keep_gps_time = !imu.utc_at_zero && receiver.utc_at_zero;
    imu.fixes = std::move(receiver.fixes);
    imu.heights = receiver.heights;
    imu.findings.add(receiver.findings);
    imu.account.add(receiver.account);
    format += " and " + nameOf(kindOfFile(logs[1].file).value());
  }
  if (const Streams& streams = recording.streams;
      streams.imu.size() < 2 && streams.fixes.empty() && streams.aims.empty()) {
    const std::string file = files[0].string();
    const char* fault = "it holds no IMU samples and no positions";
    if (streams.findings.warnings.empty())
      throw InputError("empty-log", file, fault, "Give a log that was recorded in flight");
    std::string damage = streams.findings.warnings.front().text;
    if (damage.ends_with('.')) damage.pop_back();
    throw InputError("empty-log", file, phrase("{}: {}", fault, damage), "Copy it again from the aircraft");
  }
  Flight flight = flightOf(std::move(recording), settings);
  flight.format = format;
  return flight;
}

}  // namespace

Files recordingsIn(const fs::path& folder) {
  Files files;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    const auto kind =
        entry.path().filename().string().starts_with('.') || looksLikeResult(entry) ? std::nullopt : kindOfFile(entry);
    const auto table = kind == FileKind::kTable ? guessLayout(entry) : std::nullopt;
    if (kind && (kind != FileKind::kTable || (table && table->kind <= TableKind::kGnss))) files.push_back(entry);
  }
  // So that part 10 follows part 9.
  std::ranges::sort(files, {}, [](const fs::path& file) { return std::pair(file.native().size(), file); });
  return files;
}

std::optional<fs::path> folderOfSplitVideo(const std::vector<fs::path>& paths) {
  if (paths.size() < 2 || ofKinds(paths, FileKind::kVideo, FileKind::kVideo).size() != paths.size())
    return std::nullopt;
  const fs::path folder = paths[0].has_parent_path() ? paths[0].parent_path() : ".";
  const Files videos = ofKinds(recordingsIn(folder), FileKind::kVideo, FileKind::kVideo);
  const auto isAmong = [&](const fs::path& video) {
    return std::ranges::any_of(paths, [&](const fs::path& path) { return fs::equivalent(path, video); });
  };
  if (videos.size() != paths.size() || !std::ranges::all_of(videos, isAmong) || isPhotoFolder(folder) ||
      partsOfOneVideo(videos, {}).empty())
    return std::nullopt;
  return folder;
}

Flight readLooseFiles(const fs::path& input, const ImportJob& job) {
  const bool is_folder = fs::is_directory(input);
  Files files = is_folder ? recordingsIn(input) : Files{input};
  std::erase_if(files, [&](const fs::path& file) {
    std::error_code error;
    return is_folder && files.size() > 1 && fs::equivalent(file, job.settings.log, error);
  });
  const Files videos = ofKinds(files, FileKind::kVideo, FileKind::kVideo);
  const Files bags = ofKinds(files, FileKind::kRosBag, FileKind::kMcap);
  if (!videos.empty() && bags.empty()) {
    Settings settings = job.settings;
    Files logs = ofKinds(files, FileKind::kUlog, FileKind::kTable);
    std::erase_if(logs, [&](const fs::path& log) {
      return std::ranges::count(videos, log.stem(), &fs::path::stem) > 0 && kindOfFile(log) == FileKind::kSubtitles;
    });
    if (settings.log.empty() && logs.size() > 1) throw severalRecordings(input, files);
    if (settings.log.empty() && !logs.empty()) settings.log = logs[0];
    const std::vector<VideoPart> parts = partsOfOneVideo(videos, settings);
    if (parts.empty()) throw severalRecordings(input, videos);
    return readVideo(parts, {settings, job.keyframe_folder, job.progress});
  }
  if (!bags.empty() && (files.size() == 1 || (bags.size() == files.size() && areNumberedParts(bags)) ||
                        fs::exists(input / "metadata.yaml"))) {
    if (!job.settings.log.empty())
      throw InputError("has-own-navigation", "--log", "a bag has its own navigation", "Leave it out");
    ReadWatch::note(input / "metadata.yaml");
    return readBags(bags, job);
  }
  if (!videos.empty() || !bags.empty()) throw severalRecordings(input, files);
  if (!job.settings.log.empty()) files.push_back(job.settings.log);
  return readLogs(input, files, job.settings);
}

}  // namespace triptych::app
