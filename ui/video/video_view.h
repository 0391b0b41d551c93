#pragma once

#include <QImage>
#include <QWidget>

#include "ui/document/background.h"
#include "ui/document/selection.h"

namespace triptych::ui {

/// The flight's video at the time cursor, so that it plays as the cursor does.
class VideoView : public QWidget {
 public:
  struct Picture {
    QImage image;
    double t = 0;  ///< In the video.
    QString fault;
  };

  VideoView(const Document& document, const Selection& selection, QWidget* parent = nullptr);
  [[nodiscard]] const Picture& picture() const { return picture_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  struct Player;

  void load();

  const Document& document_;
  const Selection& selection_;
  std::shared_ptr<Player> player_;
  Picture picture_;
  LatestTask<Picture> loader_;
  WhenShown refresh_;
};

}  // namespace triptych::ui
