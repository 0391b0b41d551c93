#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <opencv2/core/types.hpp>

namespace triptych::app {

/// A photo's tags as text, from wherever they are kept: EXIF, XMP, DJI's maker note, the copy of EXIF that GDAL writes
/// into a TIFF, and an XMP file beside the photo. A tag that is absent, empty or 0/0 gives nothing.
class PhotoMetadata {
 public:
  /// A file that cannot be read has no tags, and no size.
  explicit PhotoMetadata(const std::filesystem::path& file);

  /// EXIF's tags go by their names alone, such as "FocalLength". XMP's have a prefix, as in "drone-dji.RtkFlag".
  [[nodiscard]] std::string text(const std::string& key) const;
  /// The value at `index` of a tag that holds numbers or fractions.
  [[nodiscard]] std::optional<double> number(const std::string& key, int index = 0) const;
  /// The numbers of a list, after any text up to a semicolon. Empty if one is not a number.
  [[nodiscard]] std::vector<double> list(const std::string& key) const;
  /// The value of the first of `keys` that is present.
  [[nodiscard]] std::optional<double> anyOf(std::initializer_list<const char*> keys) const;
  /// Where a tag was found, for people.
  [[nodiscard]] std::string sourceOf(const std::string& key) const;

  cv::Size size;  ///< As the file's header gives it.

 private:
  struct Tag {
    std::string text;
    const char* source = "";
  };

  void readEmbedded(const std::filesystem::path& file);
  void readGdalCopy(const std::filesystem::path& file);
  void readSideFile(const std::filesystem::path& photo);

  std::map<std::string, Tag> tags_;
};

}  // namespace triptych::app
