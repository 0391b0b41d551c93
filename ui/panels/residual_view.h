#pragma once

#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

/// The selected fix's points from above, coloured by their residuals. A spatial pattern indicates an error in the map.
class ResidualView : public QWidget {
 public:
  ResidualView(const Document& document, const Selection& selection, QWidget* parent = nullptr);

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  const Document& document_;
  const Selection& selection_;
};

}  // namespace triptych::ui
