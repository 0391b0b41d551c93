#pragma once

#include <QPainter>
#include <optional>

/// Strokes and boxes that the painted views share.
namespace triptych::ui {

/// Draws a polyline segment by segment, skipping those off screen or too short to see. Dashes continue across segments.
void drawLine(QPainter& painter, const QPolygonF& points);
void drawCross(QPainter& painter, const QPointF& centre, double arm);
/// The point that is picked, outlined so as to show on any picture.
void drawPick(QPainter& painter, const QPointF& at);
/// A dark box, for text over imagery.
void drawPanel(QPainter& painter, const QRectF& box);
/// Text in such a box, below and to the right of `corner`, but kept within the window.
void drawTag(QPainter& painter, const QPointF& corner, const QString& text);

/// A ring where a spot is predicted, and a cross where it is marked, outlined so as to show on any picture.
void drawRingAndCross(QPainter& painter, const std::optional<QPointF>& ring, const std::optional<QPointF>& cross,
                      const QColor& colour);

}  // namespace triptych::ui
