#pragma once

#include <QObject>
#include <memory>

#include "ui/document/open_flight.h"

namespace triptych::ui {

/// The open flight and the time cursor, which every view shares.
class Document : public QObject {
  Q_OBJECT

 public:
  /// An empty one, until a flight is opened.
  [[nodiscard]] const OpenFlight& flight() const { return *flight_; }
  [[nodiscard]] bool isOpen() const { return !flight_->project.input.empty(); }
  [[nodiscard]] double time() const { return time_; }
  /// The frame nearest to the cursor, or -1 if there are none.
  [[nodiscard]] int frameNumber() const { return frame_; }
  [[nodiscard]] const app::FrameResult* frame() const;

  void open(std::shared_ptr<const OpenFlight> flight);
  void setTime(double t);
  /// Frames may share a time, so they can be chosen by number too.
  void setFrame(int number);

 signals:
  void flightChanged();
  void timeChanged();
  void frameChanged();

 private:
  [[nodiscard]] int frameNearest(double t) const;
  void moveCursor(double t, int frame);

  std::shared_ptr<const OpenFlight> flight_ = std::make_shared<OpenFlight>();
  double time_ = 0;
  int frame_ = -1;
};

}  // namespace triptych::ui
