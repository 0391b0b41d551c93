#pragma once

#include <QWidget>

#include "app/settings/options.h"
#include "ui/document/selection.h"
#include "ui/log/event_lane.h"

namespace triptych::ui {

/// The flight from start to end: GNSS coverage and outages, each image update, the loop closures, and the time cursor.
/// Click or drag to move the cursor.
class Timeline : public QWidget {
 public:
  Timeline(const Document& document, Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] double xOf(double t) const;
  /// When GNSS is missing or withheld, on the flight's clock.
  [[nodiscard]] const std::vector<app::TimeSpan>& outages() const { return outages_; }

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void keyPressEvent(QKeyEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;

 private:
  void findOutages();
  [[nodiscard]] bool showsLane(int index) const;
  [[nodiscard]] EventLane eventLane() const;
  void paintLoopSpans(QPainter& painter) const;
  [[nodiscard]] QRectF lane(int index) const;
  void paintAxis(QPainter& painter) const;
  void paintGnss(QPainter& painter) const;
  void paintUpdates(QPainter& painter) const;
  void paintLinks(QPainter& painter) const;

  const Document& document_;
  Selection& selection_;
  std::vector<app::TimeSpan> outages_;
  QString no_gnss_;  ///< Why the whole lane is empty, if it is.
};

}  // namespace triptych::ui
