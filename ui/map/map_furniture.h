#pragma once

#include <QPainter>

#include "ui/map/viewport.h"

/// The map's legend, scale bar and north arrow.
namespace triptych::ui {

using Legend = std::vector<std::pair<QPen, QString>>;

void paintLegend(QPainter& painter, const Legend& legend);
void paintScaleAndNorth(QPainter& painter, const Viewport& view);

}  // namespace triptych::ui
