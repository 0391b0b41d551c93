#pragma once

#include "ui/document/selection.h"
#include "ui/map/overlay_canvas.h"

namespace triptych::ui {

/// What the user has brought to the map, and what the camera sees at the cursor.

void paintOwnShapes(const OverlayCanvas& canvas, const std::vector<terrain::VectorShape>& shapes);
void paintMarks(const OverlayCanvas& canvas, const std::vector<app::PlacedMark>& marks, int chosen);
/// Rings around the plainest changes, which may be too small to see.
void paintChanges(OverlayCanvas& canvas, const app::Comparison& comparison);
/// The footprint and the centre of the picture at the cursor, and the aircraft.
void paintAim(const OverlayCanvas& canvas, const Selection& selection);
/// With its own heading, and not its camera's.
std::optional<nav::TrajectoryPoint> aircraftAtCursor(const OpenFlight& flight, const Selection& selection);

}  // namespace triptych::ui
