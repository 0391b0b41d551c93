#include "app/formats/words.h"

#include <algorithm>

#include <boost/algorithm/string/split.hpp>

#include "app/files/text_file.h"

namespace triptych::app {

Words split(std::string_view text, std::string_view marks) {
  Words parts;
  boost::split(parts, text, [marks](char sign) { return std::ranges::find(marks, sign) != marks.end(); });
  return parts;
}

Words wordsOf(std::string_view text, std::string_view marks) {
  Words words = split(text, marks);
  std::erase(words, "");
  return words;
}

std::optional<std::vector<double>> numbersOf(std::span<const std::string_view> words) {
  std::vector<double> numbers;
  for (const std::string_view word : words) {
    const std::optional<double> number = parseNumber(word);
    if (!number) return std::nullopt;
    numbers.push_back(*number);
  }
  return numbers;
}

}  // namespace triptych::app
