#pragma once

#include <QWidget>

#include "app/settings/vehicle_names.h"
#include "ui/document/selection.h"

class QSpinBox;

namespace triptych::ui {

class VehicleBox;

/// Three frame numbers and, in a project of several flights, their vehicles.
class TripletChooser : public QWidget {
  Q_OBJECT

 public:
  TripletChooser(const Document& document, const Selection& selection, QWidget* parent = nullptr);

  /// A frame that is not chosen is -1. A single flight's vehicle has no name.
  [[nodiscard]] app::NamedTriplet frames() const;
  void setFrames(const app::NamedTriplet& frames);

 signals:
  /// Emitted only when the analyst changes a frame.
  void changed();

 private:
  void setFrame(std::size_t index, const app::NamedFrame& frame);

  const Document& document_;
  std::array<VehicleBox*, 3> vehicles_{};
  std::array<QSpinBox*, 3> numbers_{};
};

}  // namespace triptych::ui
