#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace triptych::app {

namespace fs = std::filesystem;

/// Up to 1 GB. Throws `InputError`.
std::string readBytes(const fs::path& file);

/// A file's text with no byte order mark, UTF-16 turned to UTF-8, and every line ended by "\n". Other bytes stay as
/// they are, since a file's name in the text must match that on the disk. Throws `InputError`.
std::string readText(const fs::path& file);
/// Replaces invalid UTF-8 with U+FFFD, for formats that require UTF-8.
std::string validUtf8(std::string_view bytes);
/// Throws `Error`.
void writeFile(const fs::path& file, std::string_view bytes);

/// Without the spaces at its ends, no-break ones included.
std::string_view trimmed(std::string_view text);
std::string lowerCase(std::string_view text);
/// Parses a finite number with a decimal point, whatever the locale. Nothing unless the whole text is that number.
std::optional<double> parseNumber(std::string_view text);

}  // namespace triptych::app
