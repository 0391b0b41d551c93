#pragma once

#include "terrain/surface/height_field.h"
#include "ui/map/map_furniture.h"
#include "ui/map/tile_layer.h"

namespace triptych::ui {

/// A tint for where a terrain model can give a fix, and where it is too flat. With no model, the source is empty.
TileLayer::Source fixableTiles(const std::shared_ptr<const terrain::HeightField>& model, double sigma_m,
                               const nav::WorldFrame& world);
Legend fixableLegend();

}  // namespace triptych::ui
