#pragma once

#include <QWidget>

#include "ui/control/mark_loupe.h"
#include "ui/document/document.h"
#include "ui/document/selection.h"

class QLabel;
class QPushButton;

namespace triptych::ui {

/// Shows the frames that see the chosen ground point, a few at a time, each centred on its predicted position. With no
/// prediction, it shows the whole frame at the time cursor.
class MarkView : public QWidget {
 public:
  MarkView(Document& document, const Selection& selection, QWidget* parent = nullptr);

  [[nodiscard]] const std::vector<MarkLoupe*>& loupes() const { return loupes_; }

 private:
  void showPoint();

  Document& document_;
  const Selection& selection_;
  std::vector<MarkLoupe*> loupes_;
  QLabel* hint_;
  QPushButton* more_;
  std::string shown_;        ///< The point's name.
  std::vector<int> frames_;  ///< Their order is fixed during marking, so that none moves from under the pointer.
  std::size_t first_ = 0;
  WhenShown refresh_;
};

}  // namespace triptych::ui
