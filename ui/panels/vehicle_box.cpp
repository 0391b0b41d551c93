#include "ui/panels/vehicle_box.h"

#include "ui/document/open_group.h"
#include "ui/style/style.h"

namespace triptych::ui {

VehicleBox::VehicleBox(const Document& document, const QString& name, QWidget* parent) : QComboBox(parent) {
  setObjectName(name);
  setAccessibleName(name);
  setIconSize({10, 10});
  connect(&document, &Document::flightChanged, this, [this, &document](bool is_another_project) {
    if (!is_another_project) return;
    const QSignalBlocker quiet(this);
    clear();
    if (document.flight().group == nullptr) return;
    for (const OpenFlight& flight : document.flight().group->flights) {
      QPixmap swatch(iconSize());
      swatch.fill(flight.colour());
      addItem(swatch, toQt(flight.vehicleName()));
    }
    setCurrentIndex(document.project().focus);
  });
}

}  // namespace triptych::ui
