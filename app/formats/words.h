#pragma once

#include <optional>
#include <span>
#include <string_view>
#include <vector>

namespace triptych::app {

using Words = std::vector<std::string_view>;

/// Splits at any character of `marks`, keeping empty parts. The parts point into `text`, which must outlive them.
Words split(std::string_view text, std::string_view marks);
/// Only the parts that are not empty.
Words wordsOf(std::string_view text, std::string_view marks = " \t\r");
/// Nothing unless every word is a number.
std::optional<std::vector<double>> numbersOf(std::span<const std::string_view> words);

}  // namespace triptych::app
