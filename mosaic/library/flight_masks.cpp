#include "mosaic/library/flight_masks.h"

#include <opencv2/imgproc.hpp>

#include "mosaic/image/passing_overlays.h"

namespace triptych::mosaic {

FlightMasks::FlightMasks(const std::map<int, Image>& samples, bool is_video) {
  constexpr std::size_t kMostForLasting = 32;
  std::vector<int> frames;
  std::vector<Image> images;
  for (const auto& [frame, image] : samples) {
    frames.push_back(frame);
    // Each format rounds a reduced size in its own way.
    images.push_back(samples.begin()->second);
    images.back().pixels = cv::Mat();
    cv::resize(image.pixels, images.back().pixels, samples.begin()->second.pixels.size(), 0, 0, cv::INTER_AREA);
  }
  std::vector<Image> spread;
  for (std::size_t i = 0; i < images.size(); i += (images.size() - 1) / kMostForLasting + 1)
    spread.push_back(images[i]);
  const std::shared_ptr<const FrameMask> lasting = from_frame_[0] = FrameMask::find(spread);
  const std::vector<PassingOverlay> overlays = is_video ? findPassingOverlays(images) : std::vector<PassingOverlay>();
  std::vector<const PassingOverlay*> before;
  // An overlay may begin or end anywhere between two samples, so each step takes those of both its ends.
  for (std::size_t step = 0; step < 2 * images.size() && !overlays.empty(); ++step) {
    std::vector<const PassingOverlay*> shown;
    for (const PassingOverlay& overlay : overlays) {
      if (overlay.first <= (step + 1) / 2 && step / 2 <= overlay.last) shown.push_back(&overlay);
    }
    if (shown == before) continue;
    cv::Mat1b hidden = cv::Mat1b::zeros(images[0].pixels.size());
    for (const PassingOverlay* overlay : before = shown) hidden |= overlay->hidden;
    from_frame_[step == 0 ? 0 : frames[step / 2] + static_cast<int>(step % 2)] =
        shown.empty() ? lasting : FrameMask::of(~hidden, images[0].full_size, lasting.get());
  }
}

std::shared_ptr<const FrameMask> FlightMasks::of(int frame) const {
  return std::prev(from_frame_.upper_bound(frame))->second;
}

}  // namespace triptych::mosaic
