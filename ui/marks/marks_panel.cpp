#include "ui/marks/marks_panel.h"

#include <QGridLayout>
#include <QPushButton>

#include "ui/document/analyst_edits.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {
namespace {

constexpr std::array kMarkColours{std::pair("yellow", "#f0e442"), std::pair("red", "#f05a1e"),
                                  std::pair("blue", "#56b4e9"),   std::pair("green", "#00d090"),
                                  std::pair("pink", "#ff80c8"),   std::pair("white", "#ffffff")};

QIcon swatchOf(const QString& colour) {
  QPixmap swatch(12, 12);
  swatch.fill(QColor(colour));
  return swatch;
}

}  // namespace

MarksPanel::MarksPanel(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      list_(new QListWidget),
      editor_(new QWidget),
      name_(new QLineEdit),
      note_(new QLineEdit),
      colour_(new QComboBox),
      facts_(new FactsText("The mark's place")) {
  for (const auto& [widget, name] : {std::pair<QWidget*, QString>(list_, "Marks"),
                                     {name_, "The mark's name"},
                                     {note_, "The mark's note"},
                                     {colour_, "The mark's colour"}}) {
    widget->setObjectName(name);
    widget->setAccessibleName(name);
  }
  note_->setPlaceholderText("A note");
  list_->setFrameShape(QFrame::NoFrame);
  list_->setMinimumHeight(36);
  for (const auto& [name, code] : kMarkColours) colour_->addItem(swatchOf(code), name, code);
  auto* fields = new QGridLayout(editor_);
  fields->setContentsMargins(4, 0, 4, 0);
  fields->setSpacing(3);
  fields->addWidget(name_, 0, 0);
  fields->addWidget(colour_, 0, 1);
  fields->addWidget(note_, 1, 0, 1, 2);
  fields->addLayout(makeButtons(), 2, 0, 1, 2);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(3);
  layout->addWidget(list_, 2);
  layout->addWidget(editor_);
  layout->addWidget(facts_, 5);
  followFields();
  connect(list_, &QListWidget::currentRowChanged, this, &MarksPanel::goTo);
  connect(list_, &QListWidget::itemClicked, this, [this] { goTo(list_->currentRow()); });
  connect(&document, &Document::projectChanged, this, &MarksPanel::list);
  connect(&document, &Document::marksPlaced, this, &MarksPanel::showChosen);
  for (const auto signal : {&Selection::markChanged, &Selection::placeStyleChanged})
    connect(&selection, signal, this, &MarksPanel::showChosen);
}

QLayout* MarksPanel::makeButtons() {
  auto* row = new QHBoxLayout;
  const auto add = [&](const QString& text, const QString& help, const std::function<void()>& act) {
    auto* button = new QPushButton(text);
    button->setToolTip(help);
    connect(button, &QPushButton::clicked, this, act);
    row->addWidget(button);
  };
  add("Mark again", "Click the same corners in another frame, to triangulate them",
      [this] { selection_.setTool(Tool::kMarkAgain); });
  add("Chip…", "Save the pixels around it, with time, place, scale and north",
      [this] { chipWanted(name_->text().trimmed()); });
  add("Delete", "Delete this mark", [this] {
    deleteAnnotation(document_, selection_.mark());
    selection_.setMark(-1);
  });
  return row;
}

void MarksPanel::followFields() {
  const auto change = [this](std::string app::Annotation::*member, const QString& text, const QString& what) {
    changeAnnotation(
        document_, selection_.mark(), [&](app::Annotation& mark) { mark.*member = text.trimmed().toStdString(); },
        what + QString::number(selection_.mark()));
  };
  connect(name_, &QLineEdit::textEdited, this, [=](const QString& text) {
    if (!text.trimmed().isEmpty()) change(&app::Annotation::name, text, "name");
  });
  connect(note_, &QLineEdit::textEdited, this,
          [=](const QString& text) { change(&app::Annotation::note, text, "note"); });
  connect(colour_, &QComboBox::activated, this,
          [=, this] { change(&app::Annotation::colour, colour_->currentData().toString(), "colour"); });
  for (QLineEdit* field : {name_, note_}) {
    field->setMaxLength(field == name_ ? 200 : 2000);
    connect(field, &QLineEdit::returnPressed, list_, qOverload<>(&QWidget::setFocus));
  }
}

void MarksPanel::startNaming() {
  name_->setFocus();
  name_->selectAll();
}

void MarksPanel::list() {
  const QSignalBlocker quiet(list_);
  list_->clear();
  for (const app::Annotation& mark : document_.options().annotations)
    list_->addItem(new QListWidgetItem(swatchOf(toQt(mark.colour)), toQt(mark.name)));
  list_->setVisible(list_->count() > 0);
  showChosen();
}

void MarksPanel::showChosen() {
  const int index = selection_.mark();
  const QSignalBlocker quiet(list_);
  list_->setCurrentRow(index);
  editor_->setVisible(index >= 0);
  if (index < 0)
    return facts_->setSections(
        {{"", {}, {"With the Mark tool, double-click a thing on the map or in a frame."}, Tone::kQuiet}});
  const app::Annotation& mark = document_.options().annotations[index];
  for (const auto& [field, text] : {std::pair(name_, toQt(mark.name)), {note_, toQt(mark.note)}}) {
    if (field->text().trimmed() != text && !(field->hasFocus() && field == name_ && field->text().trimmed().isEmpty()))
      field->setText(text);
  }
  colour_->setCurrentIndex(colour_->findData(toQt(mark.colour)));
  const bool is_placed = index < std::ssize(document_.marks()) && document_.flight().locator;
  facts_->setSections(
      {{"", is_placed ? app::factsOf(document_.marks()[index], *document_.flight().locator, selection_.placeStyle())
                      : std::vector<app::Fact>()}});
}

void MarksPanel::goTo(int index) {
  selection_.setMark(index);
  if (index < 0 || index >= std::ssize(document_.marks())) return;
  const app::PlacedMark& placed = document_.marks()[index];
  if (!placed.places.empty()) selection_.placeWanted(placed.places[0]);
  if (placed.moment) selection_.setMoment(*placed.moment);
}

}  // namespace triptych::ui
