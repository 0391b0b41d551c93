#include "ui/triplets/triplet_view.h"

namespace triptych::ui {
namespace {

/// The poses are those that the points give, since the run's own may have drifted too far for an epipolar line.
MatchPicture pictureOfTriplet(const app::Solution& solution, const std::optional<app::TripletPreview>& preview) {
  if (!preview) return {};
  MatchPicture picture;
  for (const int frame : std::set(preview->frames.begin(), preview->frames.end())) {
    FramePicture& shown = picture.frames.emplace_back(pictureOf(solution, frame));
    if (preview->rating.fitted_poses.contains(frame)) shown.world_from_camera = preview->rating.fitted_poses.at(frame);
  }
  std::ranges::copy_if(preview->pairs, std::back_inserter(picture.pairs),
                       [](const auto& pair) { return !pair.key.empty(); });
  return picture;
}

}  // namespace

TripletView::TripletView(Document& document, const Selection& selection, QWidget* parent)
    : FrameViewer(document, selection, parent), refresh_(*this, [&, this] {
        display([flight = document.sharedFlight(), preview = selection.triplet()] {
          return pictureOfTriplet(flight->solution(), preview);
        });
      }) {
  canvas().setPlaceholder("The triplet's three frames appear here.");
  connect(&selection, &Selection::tripletChanged, this, [this] { refresh_.request(); });
}

}  // namespace triptych::ui
