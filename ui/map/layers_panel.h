#pragma once

#include <QWidget>

#include "ui/document/document.h"

class QCheckBox;
class QComboBox;
class QSlider;

namespace triptych::ui {

/// A switch and an opacity for each layer of the map that the flight has.
class LayersPanel : public QWidget {
  Q_OBJECT

 public:
  explicit LayersPanel(const Document& document, QWidget* parent = nullptr);
  /// Zero for a layer that is off.
  [[nodiscard]] double opacityOf(Layer layer) const;

  /// Of several sensors' mosaics, the one that is chosen. Null if there is no mosaic.
  [[nodiscard]] std::shared_ptr<const mosaic::MapImage> shownMosaic() const;

 signals:
  void changed();
  void sensorChanged();

 private:
  struct Row {
    QCheckBox* box = nullptr;
    QSlider* slider = nullptr;
  };

  /// Empty for one that the flight lacks.
  [[nodiscard]] QString nameOf(Layer layer) const;
  void listLayers();
  void listSensors();

  const Document& document_;
  std::array<Row, kLayerCount> rows_;
  QComboBox* sensors_;
};

}  // namespace triptych::ui
