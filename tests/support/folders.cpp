#include "tests/support/folders.h"

#include "app/files/text_file.h"

namespace triptych::test {

std::map<std::string, std::string> everyFileIn(const fs::path& folder) {
  std::map<std::string, std::string> files;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder)) {
    if (entry.is_regular_file())
      files[entry.path().lexically_relative(folder)] = mosaic::digestOf(app::readBytes(entry));
  }
  return files;
}

fs::path fewPhotos(const fs::path& folder, int flight) {
  static const Scratch scratch;
  static const fs::path all = makePhotoFolder(scratch / "photos");
  fs::create_directories(folder);
  for (int i = 0; i < 6; ++i)
    fs::copy_file(all / fmt::format("{:05}.jpg", 6 * flight + i), folder / fmt::format("{}.jpg", i));
  return folder;
}

fs::path briefScenario(const fs::path& file, const std::string& name) {
  const std::string text =
      replaced(smallScenario(), "{seconds: 10}, {seconds: 14, turn_deg: 90}, {seconds: 6}", "{seconds: 4}");
  app::writeFile(file, replaced(replaced(text, "name: small", "name: " + name), "gsd_m: 0.6", "gsd_m: 3"));
  return file;
}

Outcome quickRun(const fs::path& input, const fs::path& out, const Words& more) {
  Words words{"run", input, "--aid", "gnss", "--no-smooth"};
  if (!out.empty()) words.insert(words.end(), {"--out", out});
  if (std::ranges::count(more, "--gsd") == 0) words.emplace_back("--no-mosaic");
  words.insert(words.end(), more.begin(), more.end());
  return triptych(words);
}

void changeQuietly(const fs::path& file, const std::string& from, const std::string& to) {
  const fs::file_time_type time = fs::last_write_time(file);
  app::writeFile(file, replaced(app::readBytes(file), from, to));
  fs::last_write_time(file, time);
}

}  // namespace triptych::test
