#include "ui/triplets/triplet_chooser.h"

#include <QGridLayout>
#include <QSpinBox>
#include <QToolButton>

#include "app/settings/vehicle_names.h"
#include "ui/document/open_group.h"
#include "ui/panels/vehicle_box.h"
#include "ui/style/style.h"

namespace triptych::ui {

TripletChooser::TripletChooser(const Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document) {
  auto* layout = new QGridLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(2);
  for (int i = 0; i < 3; ++i) {
    const QString letter = QChar('A' + i);
    auto* take = new QToolButton;
    take->setText(letter);
    take->setShortcut(QKeySequence("Alt+" + letter));
    take->setToolTip(QString("Take the cursor's frame as %1 (Alt+%1)").arg(letter));
    if (i == 0) setFocusProxy(take);
    QSpinBox* box = numbers_[i] = new QSpinBox;
    box->setObjectName("Frame " + letter);
    box->setAccessibleName(box->objectName());
    box->setMinimum(-1);
    box->setSpecialValueText("none");
    vehicles_[i] = new VehicleBox(document, "Vehicle " + letter);
    vehicles_[i]->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
    layout->addWidget(vehicles_[i], 0, 2 * i, 1, 2);
    layout->addWidget(take, 1, 2 * i);
    layout->addWidget(box, 1, 2 * i + 1);
    layout->setColumnStretch(2 * i + 1, 1);
    connect(take, &QToolButton::clicked, this, [this, i, &selection] {
      setFrame(i, {document_.flight().vehicleName(), selection.frameNumber()});
      changed();
    });
    connect(box, &QSpinBox::valueChanged, this, &TripletChooser::changed);
    connect(vehicles_[i], &QComboBox::currentIndexChanged, this, [this] {
      setFrames(frames());
      changed();
    });
  }
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    const app::NamedFrame none{document_.flight().vehicleName(), -1};
    setFrames(is_another_project ? app::NamedTriplet{none, none, none} : frames());
  });
}

app::NamedTriplet TripletChooser::frames() const {
  app::NamedTriplet frames;
  for (std::size_t i = 0; i < frames.size(); ++i) frames[i] = {vehicles_[i]->vehicle(), numbers_[i]->value()};
  return frames;
}

void TripletChooser::setFrames(const app::NamedTriplet& frames) {
  for (std::size_t i = 0; i < frames.size(); ++i) setFrame(i, frames[i]);
}

void TripletChooser::setFrame(std::size_t index, const app::NamedFrame& frame) {
  const OpenFlight& shown = document_.flight();
  const QSignalBlocker quiet_vehicle(vehicles_[index]);
  const QSignalBlocker quiet_number(numbers_[index]);
  const int vehicle = std::max(vehicles_[index]->findText(toQt(frame.vehicle)), 0);
  vehicles_[index]->setVisible(shown.group != nullptr);
  vehicles_[index]->setCurrentIndex(vehicle);
  const OpenFlight& owner = shown.group != nullptr ? shown.group->flights.at(vehicle) : shown;
  numbers_[index]->setMaximum(static_cast<int>(owner.solution().frames.size()) - 1);
  numbers_[index]->setValue(frame.frame);
}

}  // namespace triptych::ui
