#include "app/import/accounting.h"

#include <map>

#include "app/files/folder_walk.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/photos/photo_files.h"
#include "app/import/recordings/log_files.h"
#include "app/project/project_files.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {
namespace {

fs::path fullPathOf(const fs::path& path) {
  return fs::absolute(path).lexically_normal();
}

/// `name` is its path within the input.
std::string whyUnread(const fs::path& file, const fs::path& name) {
  const std::string ending = lowerCase(file.extension().string());
  if (name == "truth.csv") return "only the window reads it, to show the error";
  if (isProjectFile(name.filename()) && (fs::exists(file.parent_path() / kProjectFile) || looksLikeResult(file)))
    return "it is Triptych's own";
  if (std::ranges::count(name, kKeyframeFolder) > 0) return "it is Triptych's own";
  if (isImageName(file))
    return ending != ".jpg" && terrain::isOwnRaster(file) ? "it is Triptych's own"
                                                          : "it is an image, but none of the flight's frames";
  if (ending == ".lrv" || ending == ".lrf" || ending == ".thm") return "it is a camera's preview";
  if (ending == ".obs" || ending == ".nav" || ending == ".rtk" || ending == ".ubx" ||
      name.string().ends_with("PPKRAW.bin"))
    return "it holds raw GNSS data. Solve it with RTKLIB, and give the .pos file with --log";
  if (mayBeCalibration(file)) return "nothing names it. If it is a calibration, give it with --camera";
  const std::optional<FileKind> kind = kindOfFile(file);
  if (kind == FileKind::kTable)
    return "nothing names it. Give a table with --poses, --gcp or --log, or declare it in a flight.yaml";
  if (kind >= FileKind::kUlog) return "it is a log that nothing names. Give it with --log";
  return kind ? "it is another recording. Give it on its own" : "it is of no kind that Triptych reads";
}

}  // namespace

Account accountOf(const fs::path& input, const std::set<fs::path>& read, const Account& told) {
  const bool is_folder = fs::is_directory(input);
  const fs::path root = is_folder ? fullPathOf(input) : fullPathOf(input).parent_path();
  const auto nameWithin = [&](const fs::path& file) {
    const fs::path within = fullPathOf(file).lexically_relative(root);
    return within.empty() || *within.begin() == ".." ? file.filename() : within;
  };
  std::map<fs::path, std::string> files;
  for (const fs::path& file : read) {
    if (std::error_code error; fs::is_regular_file(file, error)) files[fullPathOf(file)] = "";
  }
  const FolderContents contents = is_folder ? contentsOfFolder(root) : FolderContents();
  for (const fs::path& file : contents.files) {
    if (!files.contains(file)) files[file] = whyUnread(file, nameWithin(file));
  }
  for (const fs::path& file : contents.hidden) files.try_emplace(file, "it is hidden");
  for (const fs::path& file : contents.unreadable)
    files[file] = "it cannot be opened. Check its permissions, or where it leads";
  Account streams;
  for (const auto& [file, stream, why] : told.entries)
    stream.empty() ? void(files[fullPathOf(file)] = why) : streams.entries.push_back({nameWithin(file), stream, why});
  Account account;
  for (const auto& [file, why] : files) account.entries.push_back({nameWithin(file), "", why});
  account.add(streams);
  return account;
}

}  // namespace triptych::app
