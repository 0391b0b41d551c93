#pragma once

#include "ui/document/open_flight.h"
#include "ui/map/map_furniture.h"
#include "ui/map/tile_layer.h"

/// Tiles for the orthomosaic's auxiliary layers: each pixel's source frame, overlap and sigma.
namespace triptych::ui {

/// An empty source if the flight lacks that layer.
TileLayer::Source layerTiles(const OpenFlight& flight, Layer layer);
/// A tint where two mosaics differ by more than their registration explains.
TileLayer::Source changeTiles(const std::shared_ptr<const mosaic::MapImage>& change, const nav::WorldFrame& world);
Legend layerLegend(const OpenFlight& flight, Layer layer);

}  // namespace triptych::ui
