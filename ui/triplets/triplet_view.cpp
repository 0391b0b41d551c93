#include "ui/triplets/triplet_view.h"

#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

/// Uses the poses fitted to the triplet's matches, since the run's own may have drifted too far for epipolar lines.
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

MatchPicture pictureOfTriplet(const OpenGroup& group, const app::SharedPreview& preview) {
  MatchPicture picture{.is_shared = true};
  const std::map<int, nav::Pose>& poses = preview.trial.rating.fitted_poses;
  for (int i = 0; i < 3; ++i) {
    const auto frame = group.find(preview.frames[i]);
    if (!frame) return {};
    FramePicture& shown =
        picture.frames.emplace_back(pictureOf(group.flights[frame->vehicle].solution(), frame->frame));
    shown.number = i;
    shown.name = QString("%1 %2").arg(toQt(preview.frames[i].vehicle), QString::number(frame->frame));
    shown.world_from_camera = poses.contains(i) ? std::optional(poses.at(i)) : std::nullopt;
  }
  std::ranges::copy_if(preview.trial.pairs, std::back_inserter(picture.pairs),
                       [](const auto& pair) { return !pair.key.empty(); });
  return picture;
}

}  // namespace

TripletView::TripletView(Document& document, const Selection& selection, QWidget* parent)
    : FrameViewer(document, selection, parent), refresh_(*this, [&, this] {
        display([flight = document.sharedFlight(), preview = selection.triplet(), shared = selection.sharedTriplet()] {
          return shared ? pictureOfTriplet(*flight->group, *shared) : pictureOfTriplet(flight->solution(), preview);
        });
      }) {
  canvas().setPlaceholder("The triplet's three frames appear here.");
  connect(&selection, &Selection::tripletChanged, this, [this] { refresh_.request(); });
}

}  // namespace triptych::ui
