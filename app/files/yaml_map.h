#pragma once

#include <limits>
#include <memory>
#include <vector>

#include "app/files/text_file.h"
#include "nav/geometry/algebra.h"
#include "nav/job/input_error.h"

namespace triptych::app {

/// The values that a setting may take.
struct Bounds {
  double least = std::numeric_limits<double>::lowest();
  double most = std::numeric_limits<double>::max();
};

/// The keys at one level of a YAML file. Faults throw an `InputError` with the key's line.
class YamlMap {
 public:
  static YamlMap load(const fs::path& file);
  /// `name` stands for the file in messages.
  static YamlMap parse(std::string text, const std::string& name);

  /// A fresh view of the file in which the named numbers, such as "imu.rate_hz", read as `value`. Call it on the top
  /// level.
  [[nodiscard]] YamlMap withNumbers(const std::vector<std::string>& names, double value) const;
  /// After `withNumbers`: whether all the named numbers have been read, and whether any differed from the file's value.
  [[nodiscard]] bool wasReplaced() const;
  [[nodiscard]] bool wasChanged() const;

  [[nodiscard]] bool has(const std::string& key) const;
  [[nodiscard]] bool isList(const std::string& key) const;
  /// The keys whose values are maps that have this key.
  [[nodiscard]] std::vector<std::string> sectionsWith(const std::string& key) const;
  [[nodiscard]] YamlMap map(const std::string& key) const;
  [[nodiscard]] std::vector<YamlMap> maps(const std::string& key) const;
  [[nodiscard]] std::string text(const std::string& key) const;
  [[nodiscard]] bool flag(const std::string& key) const;
  [[nodiscard]] double number(const std::string& key, const Bounds& bounds = {}) const;
  [[nodiscard]] double numberOr(const std::string& key, double fallback, const Bounds& bounds = {}) const;
  [[nodiscard]] int wholeNumber(const std::string& key, const Bounds& bounds) const;
  [[nodiscard]] std::vector<double> numbers(const std::string& key, std::size_t fewest, std::size_t most) const;
  /// Of a list, or of a list of lists, row by row.
  [[nodiscard]] std::vector<double> allNumbers(const std::string& key) const;
  [[nodiscard]] std::vector<std::string> texts(const std::string& key) const;
  [[nodiscard]] Vector3d vector(const std::string& key) const;

  /// The file, and the line of the key or else of this map.
  [[nodiscard]] std::string placeOf(const std::string& key) const;
  /// The place and name of every key in the file that has not been read. Most are misspellings.
  [[nodiscard]] std::vector<std::pair<std::string, std::string>> unreadKeys() const;

 private:
  struct Level;
  explicit YamlMap(std::shared_ptr<const Level> level);

  std::shared_ptr<const Level> level_;
};

}  // namespace triptych::app
