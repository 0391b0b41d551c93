#include "app/batch/batch_list.h"

#include <algorithm>

#include "app/formats/words.h"
#include "app/project/project.h"
#include "app/settings/vehicle_names.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Splits at blanks, except within quotes that begin a word or follow an `=`.
std::vector<std::string> wordsOfLine(std::string_view line, const std::string& place) {
  std::vector<std::string> words;
  for (line = trimmed(line); !line.empty() && line.front() != '#'; line = trimmed(line)) {
    std::string& word = words.emplace_back();
    while (!line.empty() && line.front() != ' ' && line.front() != '\t') {
      const bool opens = (line.front() == '"' || line.front() == '\'') && (word.empty() || word.back() == '=');
      const std::size_t end = opens ? line.find(line.front(), 1) : 0;
      if (end == std::string_view::npos)
        throw InputError("quote-not-closed", place, "a quote is not closed", "Close it on the same line");
      word += opens ? line.substr(1, end - 1) : line.substr(0, 1);
      line.remove_prefix(end + 1);
    }
  }
  return words;
}

std::string stemOfInput(const fs::path& input) {
  fs::path path = input.lexically_normal();
  if (!path.has_filename() || path.filename() == kProjectFile || path.filename() == "flight.yaml")
    path = path.parent_path();
  std::error_code error;
  return fs::is_directory(path, error) ? path.filename() : path.stem();
}

std::vector<std::string> argumentsOfLine(std::string_view line, const fs::path& folder, const std::string& place) {
  const std::string whole(trimmed(line));
  std::error_code error;
  if (!whole.empty() && fs::exists(folder / whole, error))
    return {"run", whole.starts_with('-') ? "./" + whole : whole};
  std::vector<std::string> words = wordsOfLine(line, place);
  if (words.empty()) return words;
  if (words.front() != "run" && words.front() != "study") words.insert(words.begin(), "run");
  if (words.size() < 2 || words[1].starts_with('-'))
    throw InputError("line-names-no-flight", place, "it names no flight",
                     "Begin with a flight, or with study and a scenario");
  for (const std::string& word : words) {
    const std::string option = word.substr(0, word.find('='));
    if (option == "--out" || option == "--part" || option == "--help" || option == "-h")
      throw InputError("option-not-allowed", place, phrase("a line cannot have {}", option), "Delete it");
  }
  return words;
}

}  // namespace

std::vector<BatchJob> readBatchList(const fs::path& file) {
  constexpr std::size_t kMostJobs = 10'000;
  const std::string remedy = "Give a text file with a flight on each line";
  if (fs::is_directory(file)) throw InputError("is-a-folder", file.string(), "this is a folder", remedy);
  const std::string text = readText(file);
  if (text.find('\0') != std::string::npos) throw InputError("not-text", file.string(), "this is not text", remedy);
  const fs::path folder = fs::absolute(file).parent_path();
  std::vector<BatchJob> jobs;
  VehicleNamer namer;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    std::vector<std::string> arguments = argumentsOfLine(line, folder, lineOf(file, ++number));
    if (arguments.empty()) continue;
    if (jobs.size() == kMostJobs)
      throw InputError("past-limit", file.string(), "it lists more than 10,000 jobs", "Split it");
    std::string name = namer.take(stemOfInput(folder / arguments[1]));
    jobs.push_back({std::move(name), std::move(arguments)});
  }
  if (jobs.empty()) throw InputError("empty-list", file.string(), "it lists no flights", remedy);
  return jobs;
}

}  // namespace triptych::app
