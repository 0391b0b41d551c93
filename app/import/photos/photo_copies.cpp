#include "app/import/photos/photo_copies.h"

#include <set>

#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "app/log/log.h"
#include "mosaic/image/likeness.h"
#include "mosaic/image/raw_photo.h"

namespace triptych::app {
namespace {

int longerSideOf(const Photo& photo) {
  return std::max(photo.tags.width, photo.tags.height);
}

/// A stem and each run of its words, since a copy of "a_1" is named like "a_1-copy", "thumb_a_1" or "a_1 (2)".
std::vector<std::string> partsOfName(const fs::path& file) {
  const std::string stem = lowerCase(file.stem().string());
  const auto isBreak = [&](std::size_t at) {
    return at >= stem.size() || std::isalnum(static_cast<unsigned char>(stem[at])) == 0;
  };
  std::vector<std::string> parts;
  for (std::size_t from = 0; from < stem.size(); ++from) {
    for (std::size_t to = from + 1; (from == 0 || isBreak(from - 1)) && to <= stem.size(); ++to) {
      if (isBreak(to)) parts.push_back(stem.substr(from, to - from));
    }
  }
  return parts;
}

/// Pictures are compared only where names or tags suggest a copy, since that takes far longer than reading tags.
class Originals {
 public:
  [[nodiscard]] const Photo* originalOf(const Photo& photo) {
    for (const Photo* suspect : suspectsFor(photo)) {
      const bool is_of_one_shot =
          !photo.tags.time_s || !suspect->tags.time_s || std::abs(*photo.tags.time_s - *suspect->tags.time_s) < 1;
      if (!is_of_one_shot || (photo.tags.kind != suspect->tags.kind && photo.tags.time_s)) continue;
      const bool is_raw_twin = mosaic::isRawName(photo.file) != mosaic::isRawName(suspect->file) &&
                               photo.file.stem() == suspect->file.stem() && photo.tags.time_s;
      if (is_raw_twin || looksAlike(photo, *suspect)) return suspect;
    }
    return nullptr;
  }

  void add(const Photo& photo) {
    all_.push_back(&photo);
    by_stem_.emplace(lowerCase(photo.file.stem().string()), &photo);
    if (photo.tags.time_s) by_time_.emplace(std::floor(*photo.tags.time_s), &photo);
  }

 private:
  [[nodiscard]] std::vector<const Photo*> suspectsFor(const Photo& photo) const {
    constexpr std::size_t kMost = 8;
    // A small picture with no tags, among photos that have them, may be a thumbnail of any.
    if (!all_.empty() && !photo.tags.time_s && all_[0]->tags.time_s &&
        2 * longerSideOf(photo) <= longerSideOf(*all_[0]))
      return all_;
    std::vector<const Photo*> suspects;
    for (const std::string& part : partsOfName(photo.file)) {
      for (auto [at, end] = by_stem_.equal_range(part); at != end && suspects.size() < kMost; ++at)
        suspects.push_back(at->second);
    }
    if (!photo.tags.time_s) return suspects;
    for (auto [at, end] = by_time_.equal_range(std::floor(*photo.tags.time_s));
         at != end && suspects.size() < 2 * kMost; ++at) {
      const PhotoTags& other = at->second->tags;
      if (other.time_s == photo.tags.time_s && other.exif.lat_lon_deg == photo.tags.exif.lat_lon_deg &&
          other.model == photo.tags.model)
        suspects.push_back(at->second);
    }
    return suspects;
  }

  const cv::Mat& thumbnailOf(const Photo& photo) {
    const auto [entry, is_new] = thumbnails_.try_emplace(&photo, cv::Mat1b::zeros(kSide, kSide));
    try {
      if (is_new)
        cv::resize(mosaic::decodeImage(mosaic::readImageBytes(photo.file), mosaic::Colour::kGrey, 8 * kSide, photo.file)
                       .pixels,
                   entry->second, {kSide, kSide}, 0, 0, cv::INTER_AREA);
    } catch (const mosaic::UnreadableImage& error) {
      logCause(photo.name + " is not compared with the other photos", error);
    }
    return entry->second;
  }

  /// An editor may also have turned a copy.
  bool looksAlike(const Photo& photo, const Photo& other) {
    constexpr double kLeastLikeness = 0.97;
    cv::Mat picture = thumbnailOf(photo).clone();
    for (int turn = 0; turn < 4; ++turn) {
      if (mosaic::likenessOf(picture, thumbnailOf(other), kSide) > kLeastLikeness) return true;
      cv::rotate(picture.clone(), picture, cv::ROTATE_90_CLOCKWISE);
    }
    return false;
  }

  static constexpr int kSide = 48;

  std::vector<const Photo*> all_;
  std::multimap<std::string, const Photo*> by_stem_;
  std::multimap<double, const Photo*> by_time_;
  std::map<const Photo*, cv::Mat> thumbnails_;
};

}  // namespace

void dropResavedCopies(Photos& photos, Findings& findings, Account& account) {
  constexpr double kRawMerit = 0.6;  // The camera's own JPEG is quicker to read, and has its lens's corrections.
  std::vector<const Photo*> best_first;
  for (const Photo& photo : photos) {
    if (photo.tags.width > 0) best_first.push_back(&photo);
  }
  std::ranges::stable_sort(best_first, {}, [](const Photo* photo) {
    return std::tuple(!photo->tags.time_s, -longerSideOf(*photo) * (mosaic::isRawName(photo->file) ? kRawMerit : 1),
                      photo->name.size());
  });
  Originals originals;
  std::set<std::string> copies;
  for (const Photo* photo : best_first) {
    if (originals.originalOf(*photo) == nullptr) {
      originals.add(*photo);
      continue;
    }
    copies.insert(photo->name);
    account.leaveOut(photo->file, "it is another photo, saved again or at another size");
  }
  if (copies.empty()) return;
  std::erase_if(photos, [&](const Photo& photo) { return copies.contains(photo.name); });
  findings.warn("photo-copies", phrase("Left out as other photos, saved again or at another size: {}.",
                                       listOf({copies.begin(), copies.end()})));
}

}  // namespace triptych::app
