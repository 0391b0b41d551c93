#pragma once

#include "ui/document/open_flight.h"
#include "ui/map/tile_layer.h"

/// With nothing to show, these give an empty source.
namespace triptych::ui {

TileLayer::Source imageTiles(const std::shared_ptr<const mosaic::MapImage>& image, const nav::WorldFrame& world);
/// Lit from the north-west, and dark enough for the tracks to stand out.
TileLayer::Source shadedTiles(const std::shared_ptr<const terrain::HeightField>& ground, const nav::WorldFrame& world);

}  // namespace triptych::ui
