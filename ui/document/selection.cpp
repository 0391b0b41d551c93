#include "ui/document/selection.h"

namespace triptych::ui {

Selection::Selection(const Document& document) : document_(document) {
  connect(&document, &Document::flightChanged, this, &Selection::followFlight);
}

const app::FrameResult* Selection::frame() const {
  return frame_ < 0 ? nullptr : &document_.flight().solution().frames[frame_];
}

// The selection's signals are deferred until every view has seen the new flight.
void Selection::followFlight(bool is_another_project) {
  const OpenFlight& flight = document_.flight();
  if (is_another_project) time_ = flight.start_t + (flight.end_t - flight.start_t) / 3;
  frame_ = flight.frameAt(time_);
  time_ = std::clamp(is_another_project && frame() != nullptr ? frame()->t : time_, flight.start_t, flight.end_t);
  partner_ = -1;
  fix_ = nullptr;
  if (is_another_project) mark_ = -1;
  ground_point_.reset();
  triplet_.reset();
  shared_triplet_.reset();
  QTimer::singleShot(0, this, [this] {
    timeChanged();
    frameChanged();
    groundPointChanged();
    tripletChanged();
  });
}

std::optional<app::Moment> Selection::moment() const {
  const OpenFlight& flight = document_.flight();
  if (flight.hasVideo()) return flight.locator->momentNear(time_);
  return flight.locator && frame_ >= 0 ? std::optional(app::Moment{frame()->t, frame_}) : std::nullopt;
}

void Selection::setPlaying(bool is_playing) {
  is_playing_ = is_playing;
  timeChanged();
}

void Selection::step(int steps) {
  const OpenFlight& flight = document_.flight();
  flight.hasVideo() ? setMoment(flight.locator->momentNear(time_, steps).value()) : setFrame(frame_ + steps);
}

void Selection::setTool(Tool tool) {
  tool_ = tool;
  toolChanged();
}

void Selection::setPlaceStyle(const app::PlaceStyle& style) {
  place_style_ = style;
  placeStyleChanged();
}

void Selection::setMark(int index) {
  mark_ = index;
  markChanged();
}

void Selection::setNewMark(int index) {
  setTool(Tool::kPick);
  setMark(index);
  markMade();
}

void Selection::setTime(double t) {
  const int frame = document_.flight().frameAt(t);
  moveCursor(t, frame, frame == frame_ ? partner_ : -1);
}

void Selection::setFrame(int number, int partner) {
  const auto& frames = document_.flight().solution().frames;
  if (number >= 0 && number < std::ssize(frames)) moveCursor(frames[number].t, number, partner);
}

const nav::UpdateRecord* Selection::fix() const {
  const auto& fixes = document_.flight().fixes;
  if (fixes.empty() || (fix_ != nullptr && fix_->t == time_)) return fix_;
  return std::ranges::min(fixes, {}, [&](const nav::UpdateRecord* fix) { return std::abs(fix->t - time_); });
}

void Selection::setFix(const nav::UpdateRecord& fix) {
  fix_ = &fix;
  setTime(fix.t);
}

void Selection::moveCursor(double t, int frame, int partner) {
  time_ = std::clamp(t, document_.flight().start_t, document_.flight().end_t);
  const bool is_new = frame != frame_ || partner != partner_;
  frame_ = frame;
  partner_ = partner;
  if (is_new) frameChanged();
  timeChanged();
}

void Selection::setGroundPoint(std::optional<app::GroundPoint> point) {
  ground_point_ = std::move(point);
  groundPointChanged();
}

void Selection::setTriplet(std::optional<app::TripletPreview> preview, std::optional<app::SharedPreview> shared) {
  triplet_ = std::move(preview);
  shared_triplet_ = std::move(shared);
  tripletChanged();
}

}  // namespace triptych::ui
