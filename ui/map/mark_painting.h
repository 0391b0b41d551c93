#pragma once

#include <QPainter>

#include "app/settings/annotations.h"

namespace triptych::ui {

/// Draws a shape with its name, as the map and the video both show marks. The corners are on the screen.
void paintShape(QPainter& painter, const QPolygonF& corners, bool is_closed, const QPen& pen, const QString& name);
void paintMark(QPainter& painter, const app::Annotation& mark, const QPolygonF& corners, bool is_chosen);
/// Whether a click is on one of a mark's corners.
bool touches(const QPolygonF& corners, const QPointF& click);

}  // namespace triptych::ui
