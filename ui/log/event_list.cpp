#include "ui/log/event_list.h"

#include <QEvent>
#include <QHeaderView>

#include "ui/style/style.h"

namespace triptych::ui {

EventList::EventList(const Document& document, Selection& selection, QWidget* parent)
    : QTreeWidget(parent), document_(document) {
  setObjectName("Events");
  setAccessibleName(objectName());
  setHeaderLabels({"Time (s)", "Kind", "Event"});
  setRootIsDecorated(false);
  setUniformRowHeights(true);
  setFrameShape(NoFrame);
  connect(&document, &Document::flightChanged, this, [this] {
    clear();
    refresh_.request();
  });
  connect(this, &QTreeWidget::currentItemChanged, this, [&selection](const QTreeWidgetItem* item) {
    if (item != nullptr) selection.setTime(item->data(0, Qt::UserRole).toDouble());
  });
}

void EventList::changeEvent(QEvent* event) {
  if (event->type() == QEvent::PaletteChange) refresh_.request();
  QTreeWidget::changeEvent(event);
}

void EventList::list() {
  using Kind = app::LogEvent::Kind;
  const OpenFlight& flight = document_.flight();
  clear();
  if (!flight.recording) return;
  const app::FlightClock clock = flight.recording->clock();
  for (const app::LogEvent& event : flight.recording->log.events) {
    auto* item = new QTreeWidgetItem(
        this, {QString::number(event.t - clock.start_t, 'f', 1), event.kindName(), toQt(event.text)});
    item->setData(0, Qt::UserRole, event.t);
    for (int column = 0; column < columnCount(); ++column) {
      item->setForeground(column, colourOf(event.kind == Kind::kError     ? Tone::kWarning
                                           : event.kind == Kind::kMessage ? Tone::kQuiet
                                                                          : Tone::kPlain));
      item->setToolTip(column, Qt::convertFromPlainText(toQt(clock.utcAt(event.t) + " " + event.text).trimmed()));
    }
  }
  header()->resizeSections(QHeaderView::ResizeToContents);
}

}  // namespace triptych::ui
