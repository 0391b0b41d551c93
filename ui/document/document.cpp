#include "ui/document/document.h"

namespace triptych::ui {

const app::FrameResult* Document::frame() const {
  return frame_ < 0 ? nullptr : &flight_->solution().frames[frame_];
}

void Document::open(std::shared_ptr<const OpenFlight> flight) {
  const bool is_rerun = flight->project.input == flight_->project.input;
  flight_ = std::move(flight);
  time_ = std::clamp(is_rerun ? time_ : flight_->start_t + (flight_->end_t - flight_->start_t) / 3, flight_->start_t,
                     flight_->end_t);
  frame_ = frameNearest(time_);
  if (!is_rerun && frame() != nullptr) time_ = std::clamp(frame()->t, flight_->start_t, flight_->end_t);
  flightChanged();
  frameChanged();
  timeChanged();
}

void Document::setTime(double t) {
  t = std::clamp(t, flight_->start_t, flight_->end_t);
  moveCursor(t, frameNearest(t));
}

void Document::setFrame(int number) {
  const auto& frames = flight_->solution().frames;
  if (number >= 0 && number < std::ssize(frames))
    moveCursor(std::clamp(frames[number].t, flight_->start_t, flight_->end_t), number);
}

int Document::frameNearest(double t) const {
  const auto& frames = flight_->solution().frames;
  const auto nearest =
      std::ranges::min_element(frames, {}, [&](const app::FrameResult& frame) { return std::abs(frame.t - t); });
  return frames.empty() ? -1 : static_cast<int>(nearest - frames.begin());
}

void Document::moveCursor(double t, int frame) {
  time_ = t;
  if (std::exchange(frame_, frame) != frame) frameChanged();
  timeChanged();
}

}  // namespace triptych::ui
