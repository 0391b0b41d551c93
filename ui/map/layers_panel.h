#pragma once

#include <QWidget>

#include "ui/document/document.h"

class QCheckBox;
class QSlider;

namespace triptych::ui {

/// A switch and an opacity for each layer of the map that the flight has.
class LayersPanel : public QWidget {
  Q_OBJECT

 public:
  explicit LayersPanel(const Document& document, QWidget* parent = nullptr);
  /// Zero for a layer that is off.
  [[nodiscard]] double opacityOf(Layer layer) const;

 signals:
  void changed();

 private:
  struct Row {
    QCheckBox* box = nullptr;
    QSlider* slider = nullptr;
  };

  /// Empty for one that the flight lacks.
  [[nodiscard]] QString nameOf(Layer layer) const;
  void listLayers();

  const Document& document_;
  std::array<Row, kLayerCount> rows_;
};

}  // namespace triptych::ui
