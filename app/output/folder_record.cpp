#include "app/output/folder_record.h"

#include <set>

#include "app/files/file_digest.h"
#include "app/files/json.h"
#include "app/log/log.h"
#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

/// A path in an untrusted record must not lead out of its folder.
bool staysWithin(const fs::path& name) {
  return name.is_relative() && name.has_filename() && std::ranges::count(name, "..") == 0 &&
         name == name.lexically_normal();
}

}  // namespace

bool FolderRecord::owns(const fs::path& folder, const fs::path& name) const {
  const auto found = files.find(name);
  return found != files.end() && found->second == digestOfFile(folder / name);
}

fs::path recordNameOf(Writer writer) {
  constexpr std::array kNames{"run", "simulate", "study", "batch", "compare"};
  return fmt::format(".triptych-{}.json", kNames.at(static_cast<std::size_t>(writer)));
}

std::optional<FolderRecord> loadRecord(const fs::path& folder, Writer writer) {
  const fs::path file = folder / recordNameOf(writer);
  if (std::error_code error; !fs::exists(file, error)) return std::nullopt;
  const ReadWatch not_an_input;
  try {
    const Json json = readJson(file);
    FolderRecord record{json.at("source")};
    for (const Json& input : json.at("inputs")) record.inputs.push_back({input.at(0), input.at(1), input.at(2)});
    for (const Json& written : json.at("files")) {
      if (const fs::path name = written.at(0).get<std::string>(); staysWithin(name))
        record.files[name] = written.at(1).get<std::string>();
    }
    return record;
  } catch (const std::exception& error) {
    logCause("The folder's record is not used", error);
    return std::nullopt;
  }
}

std::string toText(const FolderRecord& record) {
  Json json{{"format", 1}, {"source", record.source}, {"inputs", Json::array()}, {"files", Json::array()}};
  for (const auto& [name, digest, is_of_flight] : record.inputs) json["inputs"].push_back({name, digest, is_of_flight});
  for (const auto& [name, digest] : record.files) json["files"].push_back(Json::array({name.string(), digest}));
  return toText(json);
}

std::string digestOfPlaces(const std::vector<fs::path>& places) {
  std::string all;
  for (const fs::path& place : places) {
    std::error_code unreachable;
    all += (fs::weakly_canonical(fs::absolute(place), unreachable) / "").string() + '\n';
  }
  return mosaic::digestOf(all);
}

// Compares digests alone. They cover the names too, which JSON may have altered if they were not UTF-8.
std::vector<std::string> changesBetween(std::vector<InputFile> before, std::vector<InputFile> now) {
  std::ranges::sort(before, {}, &InputFile::digest);
  std::ranges::sort(now, {}, &InputFile::digest);
  std::vector<InputFile> changed;
  std::ranges::set_symmetric_difference(before, now, std::back_inserter(changed), {}, &InputFile::digest,
                                        &InputFile::digest);
  std::set<std::string> names;
  for (const InputFile& input : changed) names.insert(input.name);
  return {names.begin(), names.end()};
}

}  // namespace triptych::app
