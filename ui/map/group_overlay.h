#pragma once

#include "ui/document/open_group.h"
#include "ui/map/overlay_canvas.h"

/// What the map shows of other vehicles, besides their tracks. The canvas's flight must be one of a group.
namespace triptych::ui {

void paintLinks(OverlayCanvas& canvas);
/// Where the others are at a time.
void paintCompanions(const OverlayCanvas& canvas, double t);
void paintSharedTriplet(OverlayCanvas& canvas, const app::SharedPreview& preview, bool has_run);

}  // namespace triptych::ui
