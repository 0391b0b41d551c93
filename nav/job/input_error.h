#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>

namespace triptych {

/// A fault that the user can mend. Its message reads "PLACE: problem. Remedy."
class InputError : public std::runtime_error {
 public:
  /// `place` is a file, a file and line from `lineOf`, or an option's name.
  InputError(const std::string& place, const std::string& problem, const std::string& remedy)
      : std::runtime_error(place + ": " + problem + ". " + remedy + "."), place_size_(place.size()) {}

  [[nodiscard]] std::string place() const { return {what(), place_size_}; }

  /// The same fault, at a place that is named more fully.
  [[nodiscard]] InputError at(const std::string& place) const { return {place + (what() + place_size_), place.size()}; }

 private:
  InputError(const std::string& message, std::size_t place_size)
      : std::runtime_error(message), place_size_(place_size) {}

  std::size_t place_size_;
};

inline std::string lineOf(const std::filesystem::path& file, std::size_t line) {
  return file.string() + ", line " + std::to_string(line);
}

}  // namespace triptych
