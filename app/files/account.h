#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace triptych::app {

/// What became of each file of an input, and of each stream in a file.
struct Account {
  struct Entry {
    std::filesystem::path file;
    std::string stream;        ///< Empty for the file as a whole.
    std::string why_left_out;  ///< A clause. Empty if it is used.
  };

  void use(const std::filesystem::path& file, const std::string& stream = "") { entries.push_back({file, stream, ""}); }
  void leaveOut(const std::filesystem::path& file, const std::string& why) { entries.push_back({file, "", why}); }
  void add(const Account& other) { entries.insert(entries.end(), other.entries.begin(), other.entries.end()); }

  std::vector<Entry> entries;
};

constexpr const char* kNotForNavigation = "navigation has no use for it";
constexpr const char* kAnotherIsUsed = "another of its kind is used";

}  // namespace triptych::app
