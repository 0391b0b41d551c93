#include "ui/matches/frame_viewer.h"

#include <QActionGroup>
#include <QBoxLayout>
#include <QLabel>
#include <QToolBar>

#include "ui/document/analyst_edits.h"
#include "ui/style/style.h"

namespace triptych::ui {

FrameViewer::FrameViewer(Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      canvas_(new FrameCanvas),
      controls_(new QHBoxLayout),
      counts_(makeLabel({}, Tone::kQuiet)),
      tools_(new QActionGroup(this)),
      loader_([this](MatchPicture picture) {
        if (picture.is_shared != canvas_->picture().is_shared)
          canvas_->setTool(picture.is_shared ? FrameCanvas::Tool::kLook : tool_);
        tools_->setEnabled(!picture.is_shared);
        canvas_->setPicture(std::move(picture));
        describe();
      }) {
  auto* bar = new QToolBar;
  bar->setIconSize({18, 18});
  bar->setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Fixed);

  makeSwitches(bar);
  counts_->setWordWrap(false);
  counts_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  controls_->setContentsMargins(4, 0, 0, 0);
  controls_->addWidget(counts_, 1);
  controls_->addWidget(bar);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(2);
  auto* stage = new QHBoxLayout;
  stage->addWidget(canvas_, 3);
  stage->addWidget(table_, 1);
  table_->hide();
  table_->setMinimumWidth(240);
  layout->addLayout(stage, 1);
  connect(table_, &TieTable::pointChosen, canvas_, &FrameCanvas::setHighlight);
  layout->addLayout(controls_);

  connect(&document, &Document::flightChanged, this, [this] { loader_.abandon(); });
  connect(canvas_, &FrameCanvas::pointAdded, this, [&document](const auto& point) { addTiePoint(document, point); });
  connect(canvas_, &FrameCanvas::keypointDeleted, this,
          [&document](int frame, const auto& keypoint) { deleteTiePoint(document, frame, keypoint); });
  connect(&selection, &Selection::groundPointChanged, this, [this, &selection] {
    mosaic::MarkedPoint point;
    for (const auto& seen : selection.groundPoint().value_or(app::GroundPoint()).sightings)
      point[seen.frame] = seen.pixel;
    canvas_->setHighlight(point);
  });
}

void FrameViewer::makeSwitches(QToolBar* bar) {
  const auto addSwitch = [bar](const char* picture, const QString& name, const QString& help) {
    QAction* action = explain(bar->addAction(icon(picture), name), help);
    action->setCheckable(true);
    return action;
  };
  QAction* outliers = addSwitch("outliers", "Outliers", "Show the outliers, as crosses");
  QAction* lines = addSwitch("epipolar", "Epipolar lines",
                             "Show some inliers' epipolar lines. They pass through the rings if the poses are right");
  outliers->setChecked(true);
  for (QAction* action : {outliers, lines})
    connect(action, &QAction::toggled, this,
            [=, this] { canvas_->setShown(outliers->isChecked(), lines->isChecked()); });

  tools_->setExclusionPolicy(QActionGroup::ExclusionPolicy::ExclusiveOptional);
  QAction* add = tools_->addAction(addSwitch("add-point", "Add tie points", "Add tie points by hand"));
  QAction* remove = tools_->addAction(addSwitch("delete-point", "Delete tie points", "Delete false tie points"));
  connect(tools_, &QActionGroup::triggered, this, [=, this] {
    canvas_->setTool(tool_ = add->isChecked()      ? FrameCanvas::Tool::kAdd
                             : remove->isChecked() ? FrameCanvas::Tool::kDelete
                                                   : FrameCanvas::Tool::kLook);
    describe();
  });
  connect(addSwitch("table", "Table of tie points", "List the tie points with their residuals"), &QAction::toggled,
          this, [this](bool is_on) {
            table_->setVisible(is_on);
            describe();
          });
}

void FrameViewer::addControl(QWidget* control) {
  if (layout()->count() == 2) {
    // With a control in the row, the counts move to a line of their own.
    controls_->removeWidget(counts_);
    controls_->insertStretch(0);
    counts_->setIndent(4);
    static_cast<QVBoxLayout*>(layout())->insertWidget(1, counts_);
  }
  controls_->insertWidget(controls_->count() - 2, control);
}

void FrameViewer::describe() {
  const MatchPicture& picture = canvas_->picture();
  if (!table_->isHidden()) table_->list(picture);
  QStringList parts;
  for (const mosaic::MatchedPair& pair : picture.pairs) {
    const int inliers = mosaic::countInliers(pair.matches);
    const auto [first, second] = std::minmax(pair.first, pair.second);
    const auto name = [&](int frame) {
      return picture.is_shared ? QString(QChar('A' + frame)) : QString::number(frame);
    };
    parts << QString("%1–%2: %3 inliers, %4 outliers")
                 .arg(name(first), name(second))
                 .arg(inliers)
                 .arg(std::ssize(pair.matches) - inliers);
  }
  const auto& frames = document_.flight().solution().frames;
  for (const FramePicture& frame : picture.frames) {
    if (!picture.is_shared && frame.number < std::ssize(frames) && !frames[frame.number].note.empty())
      parts << QString("%1 was left out: %2").arg(frame.number).arg(toQt(frames[frame.number].note));
  }
  counts_->setToolTip(Qt::convertFromPlainText(parts.join('\n')));
  const FrameCanvas::Tool tool = picture.is_shared ? FrameCanvas::Tool::kLook : tool_;
  counts_->setText(tool == FrameCanvas::Tool::kAdd ? "Click one point of the ground in each frame. Enter takes two."
                   : tool == FrameCanvas::Tool::kDelete ? "Click a false point."
                                                        : parts.join(";   "));
}

}  // namespace triptych::ui
