#include "ui/panels/ground_panel.h"

#include <QBoxLayout>
#include <QListWidget>

#include "ui/style/facts_text.h"

namespace triptych::ui {

GroundPanel::GroundPanel(const Document& document, Selection& selection, QWidget* parent) : QWidget(parent) {
  auto* facts = new FactsText("The ground point");
  auto* frames = new QListWidget;
  frames->setObjectName("Frames that saw it");
  frames->setAccessibleName(frames->objectName());
  frames->setFrameShape(QFrame::NoFrame);
  frames->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  frames->setTextElideMode(Qt::ElideMiddle);
  facts->setMaximumHeight(7 * fontMetrics().lineSpacing() + 16);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(1);
  layout->addWidget(facts, 1);
  layout->addWidget(frames, 1);

  const auto refresh = [=, &document, &selection] {
    frames->clear();
    const auto& point = selection.groundPoint();
    if (!point)
      return facts->setSections(
          {{"",
            {},
            {"Click the mosaic or a frame for a point's place, its uncertainty and the frames that saw it."},
            Tone::kQuiet}});
    const app::Solution& solution = document.flight().solution();
    facts->setSections({{"", app::factsOf(*point, solution.world, selection.placeStyle())}});
    for (const auto& [frame, pixel, off_vertical] : point->sightings) {
      const QString text = QString("%1: %2, %3° off vertical")
                               .arg(QString::number(frame), toQt(solution.frames[frame].name),
                                    QString::number(degrees(off_vertical), 'f', 0));
      (new QListWidgetItem(text, frames))->setData(Qt::UserRole, frame);
    }
  };
  for (const auto signal : {&Selection::groundPointChanged, &Selection::placeStyleChanged})
    connect(&selection, signal, this, refresh);
  connect(frames, &QListWidget::currentItemChanged, this, [&selection](const QListWidgetItem* item) {
    if (item != nullptr) selection.setFrame(item->data(Qt::UserRole).toInt());
  });
}

}  // namespace triptych::ui
