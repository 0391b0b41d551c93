#pragma once

#include <QComboBox>

#include "ui/document/document.h"

namespace triptych::ui {

/// Lists a project's vehicles, with their colours, and starts at the one in focus. It is empty for a single flight.
class VehicleBox : public QComboBox {
 public:
  VehicleBox(const Document& document, const QString& name, QWidget* parent = nullptr);

  /// Empty for a single flight.
  [[nodiscard]] std::string vehicle() const { return currentText().toStdString(); }
};

}  // namespace triptych::ui
