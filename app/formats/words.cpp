#include "app/formats/words.h"

#include "app/files/text_file.h"

namespace triptych::app {

Words split(std::string_view text, std::string_view marks) {
  Words parts;
  for (std::size_t from = 0; from <= text.size();) {
    const std::size_t end = std::min(text.find_first_of(marks, from), text.size());
    parts.push_back(text.substr(from, end - from));
    from = end + 1;
  }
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
