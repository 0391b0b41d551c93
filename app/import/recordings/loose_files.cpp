#include <fmt/core.h>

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

/// One log, or an IMU's and a receiver's.
Flight readLogs(const fs::path& input, const Files& files, const Settings& settings) {
  if (files.size() > 2) throw severalRecordings(input, files);
  Recording recording{files[0], readLog(files[0], settings)};
  std::string format = nameOf(kindOfFile(files[0]).value());
  if (files.size() == 2) {
    Streams receiver = readLog(files[1], settings);
    Streams& imu = recording.streams;
    if (imu.imu.empty()) std::swap(imu, receiver), recording.log = files[1];
    if (imu.imu.empty() || !receiver.imu.empty() || receiver.fixes.empty()) throw severalRecordings(input, files);
    const double shift = imu.utc_at_zero && receiver.utc_at_zero ? *receiver.utc_at_zero - *imu.utc_at_zero : 0;
    for (nav::GnssFix& fix : receiver.fixes) fix.t += shift;
    recording.imu_may_keep_gps_time = !imu.utc_at_zero && receiver.utc_at_zero;
    imu.fixes = std::move(receiver.fixes);
    imu.heights = receiver.heights;
    imu.findings.add(receiver.findings);
    format += " and " + nameOf(kindOfFile(files[1]).value());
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

Flight readLooseFiles(const fs::path& input, const ImportJob& job) {
  const bool is_folder = fs::is_directory(input);
  Files files = is_folder ? recordingsIn(input) : Files{input};
  std::erase_if(files, [&](const fs::path& file) {
    std::error_code error;
    return is_folder && files.size() > 1 && fs::equivalent(file, job.settings.log, error);
  });
  const Files videos = ofKinds(files, FileKind::kVideo, FileKind::kVideo);
  const Files bags = ofKinds(files, FileKind::kRosBag, FileKind::kMcap);
  if (videos.size() == 1 && bags.empty()) {
    Settings settings = job.settings;
    Files logs = ofKinds(files, FileKind::kUlog, FileKind::kTable);
    std::erase_if(logs, [&](const fs::path& log) {
      return log.stem() == videos[0].stem() && kindOfFile(log) == FileKind::kSubtitles;
    });
    if (settings.log.empty() && logs.size() > 1) throw severalRecordings(input, files);
    if (settings.log.empty() && !logs.empty()) settings.log = logs[0];
    return readVideo(videos[0], {settings, job.keyframe_folder, job.progress});
  }
  if (!bags.empty() && (files.size() == 1 || fs::exists(input / "metadata.yaml"))) {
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
