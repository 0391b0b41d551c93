#pragma once

#include <QTreeWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// The log's modes, arming, errors and messages. Choosing one moves the time cursor to it.
class EventList : public QTreeWidget {
 public:
  EventList(const Document& document, Selection& selection, QWidget* parent = nullptr);

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void list();

  const Document& document_;
  WhenShown refresh_{*viewport(), [this] { list(); }};
};

}  // namespace triptych::ui
