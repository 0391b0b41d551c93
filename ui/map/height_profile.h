#pragma once

#include <QPainter>

#include "ui/document/open_flight.h"

namespace triptych::ui {

/// The surface's heights along a line of the plan, against the distance from its start (m). Unknown ones are left out.
QPolygonF profileAlong(const OpenFlight& flight, const QPolygonF& line);
/// Plots it at the bottom right of a view, from its lowest point up.
void paintProfile(QPainter& painter, const QPolygonF& profile);

}  // namespace triptych::ui
