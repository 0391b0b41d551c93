#pragma once

#include <QPainter>

#include "ui/map/viewport.h"

/// The map's legend, scale bar and north arrow.
namespace triptych::ui {

using Legend = std::vector<std::pair<QPen, QString>>;

void paintLegend(QPainter& painter, const Legend& legend);
/// `north` is a direction on the screen.
void paintScaleAndNorth(QPainter& painter, const QSizeF& screen, double metres_per_pixel,
                        const QPointF& north = {0, -1});
/// A sentence at the foot of a view.
void paintNotice(QPainter& painter, const QString& text);

}  // namespace triptych::ui
