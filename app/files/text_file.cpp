#include "app/files/text_file.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>

#include <unicode/ucnv.h>
#include <unicode/unistr.h>

#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

constexpr std::uintmax_t kLargestText = 1U << 30U;

std::string toUtf8(std::string_view bytes, const char* encoding, const fs::path& file) {
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding, &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  std::string text(bytes.size() / 2 * 3, '\0');  // UTF-8 takes at most 3 bytes for every 2 of UTF-16.
  text.resize(ucnv_toAlgorithmic(UCNV_UTF8, converter.getAlias(), text.data(), static_cast<int>(text.size()),
                                 bytes.data(), static_cast<int>(bytes.size()), &status));
  if (U_FAILURE(status))
    throw InputError("damaged-text", file.string(), "its UTF-16 text is damaged", "Save it again as UTF-8");
  return text;
}

void unifyLineEnds(std::string& text) {
  std::size_t kept = 0;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if (text[i] != '\r' || text[i + 1] != '\n') text[kept++] = text[i] == '\r' ? '\n' : text[i];
  }
  text.resize(kept);
}

}  // namespace

std::string readBytes(const fs::path& file) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(file, error);
  if (error) throw InputError("no-such-file", file.string(), "there is no such file", "Restore it, or check the path");
  if (size > kLargestText)
    throw InputError("past-limit", file.string(), "it is larger than 1 GB", "Split the flight into parts");
  ReadWatch::note(file);
  std::string text(size, '\0');
  if (!std::ifstream(file, std::ios::binary).read(text.data(), std::ssize(text)))
    throw InputError("unreadable", file.string(), phrase("it cannot be read ({})", std::strerror(errno)),
                     "Check its permissions");
  return text;
}

std::string readText(const fs::path& file) {
  std::string text = readBytes(file);
  UErrorCode status = U_ZERO_ERROR;
  int mark_size = 0;
  // A loop, because some tools add a byte order mark in front of an existing one.
  while (const char* encoding =
             ucnv_detectUnicodeSignature(text.data(), static_cast<int>(text.size()), &mark_size, &status)) {
    text.erase(0, mark_size);
    if (encoding != std::string_view("UTF-8")) text = toUtf8(text, encoding, file);
  }
  unifyLineEnds(text);
  return text;
}

std::string validUtf8(std::string_view bytes) {
  std::string text;
  return icu::UnicodeString::fromUTF8(bytes).toUTF8String(text);
}

void writeFile(const fs::path& file, std::string_view bytes) {
  std::ofstream stream(file, std::ios::binary);
  stream.write(bytes.data(), std::ssize(bytes));
  stream.close();
  if (!stream) throw writeFailure(file.string(), std::strerror(errno));
}

std::string_view trimmed(std::string_view text) {
  for (std::size_t before = 0; before != text.size();) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\xC2\xA0"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string lowerCase(std::string_view text) {
  std::string lower(text);
  std::ranges::transform(lower, lower.begin(), [](char c) { return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c; });
  return lower;
}

std::optional<double> parseNumber(std::string_view text) {
  constexpr std::string_view kTypesetMinus = "\xE2\x88\x92";
  text = trimmed(text);
  const bool negative = text.starts_with(kTypesetMinus);
  if (negative || text.starts_with('+')) {
    text.remove_prefix(negative ? kTypesetMinus.size() : 1);
    if (text.starts_with('-')) return std::nullopt;
  }
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) return std::nullopt;
  return negative ? -value : value;
}

}  // namespace triptych::app
