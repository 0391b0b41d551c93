#pragma once

#include <QImage>
#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// The temporary mosaic at the cursor, or during a run the newest, with its frames' outlines and the gimbal's angles.
class ScanView : public QWidget {
 public:
  struct Picture {
    QImage image;
    std::map<int, QPolygonF> outlines;  ///< By frame, in the image's pixels. The last is the next downward frame's.
    QString caption;
  };

  ScanView(const Document& document, const Selection& selection, QWidget* parent = nullptr);
  [[nodiscard]] const Picture& picture() const { return picture_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  [[nodiscard]] int frameShown() const;
  void load();
  void paintGimbal(QPainter& painter, const QRectF& strip) const;

  const Document& document_;
  const Selection& selection_;
  Picture picture_;
  LatestTask<Picture> loader_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
