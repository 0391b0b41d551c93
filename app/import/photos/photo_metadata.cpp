#include "app/import/photos/photo_metadata.h"

#include <regex>

#include <exiv2/exiv2.hpp>
#include <fmt/core.h>
#include <gdal_priv.h>

#include "app/files/text_file.h"
#include "app/formats/dji.h"
#include "app/formats/words.h"
#include "app/log/log.h"
#include "nav/job/progress.h"
#include "nav/job/read_watch.h"
#include "terrain/reference/gdal_dataset.h"

namespace triptych::app {
namespace {

using TagTexts = std::vector<std::pair<std::string, std::string>>;

std::optional<double> parseFraction(std::string_view text) {
  const std::size_t slash = text.find('/');
  const auto top = parseNumber(text.substr(0, slash));
  const auto bottom = slash == std::string_view::npos ? 1 : parseNumber(text.substr(slash + 1));
  return top && bottom && *bottom != 0 ? std::optional(*top / *bottom) : std::nullopt;
}

/// Exiv2 numbers a prefix that two namespaces share, and Autel writes DJI's tags under its own prefix.
std::string plainKey(const std::string& key) {
  static const std::regex clutter(R"(^Xmp\.|_\d+_(?=\.)|[\w-]{1,40}:)");
  constexpr std::size_t kLongest = 200;
  std::string plain = std::regex_replace(key.substr(0, kLongest), clutter, "");
  for (const std::string_view autel : {"drone.", "drone-autel."}) {
    if (plain.starts_with(autel)) plain.replace(0, autel.size(), "drone-dji.");
  }
  return plain;
}

TagTexts textsOf(const Exiv2::ExifData& exif) {
  constexpr long kLongest = 256;
  TagTexts texts;
  for (const Exiv2::Exifdatum& datum : exif) {
    const std::string group = datum.groupName();
    if ((group == "Image" || group == "Photo" || group == "GPSInfo") && datum.size() <= kLongest)
      texts.emplace_back(datum.tagName(), trimmed(datum.toString().c_str()));
  }
  return texts;
}

/// With the EXIF tags that XMP repeats, under EXIF's names too.
TagTexts textsOf(const Exiv2::XmpData& xmp) {
  Exiv2::ExifData repeated;
  Exiv2::copyXmpToExif(xmp, repeated);
  TagTexts texts = textsOf(repeated);
  for (const Exiv2::Xmpdatum& datum : xmp) texts.emplace_back(plainKey(datum.key()), datum.toString());
  return texts;
}

std::unique_ptr<Exiv2::Image> openTags(const fs::path& file) {
  static const bool reads_heic = (Exiv2::LogMsg::setLevel(Exiv2::LogMsg::mute), Exiv2::enableBMFF(true));
  std::ignore = reads_heic;
  std::unique_ptr<Exiv2::Image> image(Exiv2::ImageFactory::open(fs::absolute(file).string(), false).release());
  image->readMetadata();
  return image;
}

}  // namespace

PhotoMetadata::PhotoMetadata(const fs::path& file) {
  for (const auto read : {&PhotoMetadata::readEmbedded, &PhotoMetadata::readSideFile}) {
    try {
      (this->*read)(file);
    } catch (const Cancelled&) {
      throw;
    } catch (const std::exception& error) {  // Exiv2 throws standard exceptions as well as its own on damaged files.
      logCause("Not all tags are read for " + file.filename().string(), error);
    }
  }
}

void PhotoMetadata::readEmbedded(const fs::path& file) {
  constexpr std::uint16_t kGdalTag = 42112;
  const std::unique_ptr<Exiv2::Image> image = openTags(file);
  size = {image->pixelWidth(), image->pixelHeight()};
  const Exiv2::ExifData& exif = image->exifData();
  for (const auto& [name, text] : textsOf(exif)) tags_.try_emplace(name, Tag{text, "EXIF"});
  if (std::any_of(exif.begin(), exif.end(), [](const Exiv2::Exifdatum& datum) { return datum.tag() == kGdalTag; }))
    readGdalCopy(file);
  for (const auto& [key, text] : textsOf(image->xmpData())) tags_.try_emplace(key, Tag{text, "XMP"});
  const auto note = exif.findKey(Exiv2::ExifKey("Exif.Photo.MakerNote"));
  if (note == exif.end()) return;
  std::string bytes(note->size(), '\0');
  note->copy(reinterpret_cast<Exiv2::byte*>(bytes.data()), Exiv2::littleEndian);
  for (const auto& [name, value] : parseDjiMakerNote(bytes))
    tags_.try_emplace("drone-dji." + name, Tag{fmt::format("{}", value), "DJI's maker note"});
}

/// GDAL writes "EXIF_GPSLatitude=(24) (40) (47.53)", and a byte as "0x01".
void PhotoMetadata::readGdalCopy(const fs::path& file) {
  const terrain::Dataset dataset = terrain::openRaster(file);
  const CPLStringList items(CSLDuplicate(dataset->GetMetadata()));
  for (int i = 0; i < items.size(); ++i) {
    const Words parts = split(items[i], "=");
    if (parts.size() != 2 || !parts[0].starts_with("EXIF_")) continue;
    std::string name(parts[0].substr(5));
    std::string text(parts[1].substr(parts[1].starts_with("0x0") ? 3 : 0));
    std::erase(name, '_');
    std::erase_if(text, [](char letter) { return letter == '(' || letter == ')'; });
    tags_.try_emplace(name, Tag{std::string(trimmed(text)), "GDAL's copy of EXIF"});
  }
}

/// Geotagging programs write there, so its position takes precedence. Its other tags only fill gaps.
void PhotoMetadata::readSideFile(const fs::path& photo) {
  for (const fs::path& file : {fs::path(photo).replace_extension(".xmp"), fs::path(photo).replace_extension(".XMP"),
                               fs::path(photo) += ".xmp"}) {
    if (std::error_code error; !fs::is_regular_file(file, error)) continue;
    ReadWatch::note(file);
    for (const auto& [key, text] : textsOf(openTags(file)->xmpData())) {
      if (key.starts_with("GPS") || !tags_.contains(key)) tags_[key] = {text, "an XMP file"};
    }
    return;
  }
}

std::string PhotoMetadata::text(const std::string& key) const {
  return tags_.contains(key) ? tags_.at(key).text : "";
}

std::optional<double> PhotoMetadata::number(const std::string& key, int index) const {
  const std::string numbers = text(key);
  const Words parts = wordsOf(numbers);
  return index < std::ssize(parts) ? parseFraction(parts[index]) : std::nullopt;
}

std::vector<double> PhotoMetadata::list(const std::string& key) const {
  const std::string numbers = text(key).substr(text(key).find(';') + 1);
  return numbersOf(wordsOf(numbers, ", ")).value_or(std::vector<double>());
}

std::optional<double> PhotoMetadata::anyOf(std::initializer_list<const char*> keys) const {
  for (const char* key : keys) {
    if (const auto value = number(key)) return value;
  }
  return std::nullopt;
}

std::string PhotoMetadata::sourceOf(const std::string& key) const {
  return tags_.contains(key) ? tags_.at(key).source : "";
}

}  // namespace triptych::app
