#include "app/files/text_file.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstring>
#include <fstream>

#include <iconv.h>

#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

constexpr std::uintmax_t kLargestText = 1U << 30U;

std::string fromUtf16(std::string bytes, const fs::path& file) {
  std::string text(2 * bytes.size(), '\0');
  char* in = bytes.data();
  char* out = text.data();
  std::size_t in_left = bytes.size();
  std::size_t out_left = text.size();
  iconv_t converter = iconv_open("UTF-8", "UTF-16");
  iconv(converter, &in, &in_left, &out, &out_left);
  iconv_close(converter);
  if (in_left != 0)
    throw InputError("damaged-text", file.string(), "its UTF-16 text is damaged", "Save it again as UTF-8");
  text.resize(text.size() - out_left);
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
  if (text.starts_with("\xFF\xFE") || text.starts_with("\xFE\xFF")) text = fromUtf16(std::move(text), file);
  while (text.starts_with("\xEF\xBB\xBF")) text.erase(0, 3);
  unifyLineEnds(text);
  return text;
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
