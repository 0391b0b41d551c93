#include "ui/map/fixable_tiles.h"

#include "nav/maps/fix_prospect.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

/// In the order of `FixProspect`.
const std::array kLooks{std::pair{colours::kRejected, "Too flat for a fix"},
                        std::pair{colours::kLoop, "Fixes one way only"},
                        std::pair{colours::kFiltered, "Terrain can fix"}};
constexpr int kAlpha = 110;

QImage fixableTile(const nav::TerrainMap& map, const nav::WorldFrame& world, const QRectF& plan) {
  const int cells = static_cast<int>(std::clamp(plan.width() / map.cellSize(), 1.0, 20.0));
  QImage tile(cells, cells, QImage::Format_ARGB32);
  tile.fill(Qt::transparent);
  for (int row = 0; row < cells; ++row) {
    for (int column = 0; column < cells; ++column) {
      const QPointF middle = plan.topLeft() + QPointF(column + 0.5, row + 0.5) * plan.width() / cells;
      if (const auto prospect = nav::prospectAt(map, placeAt(world, middle)))
        tile.setPixelColor(column, row, faded(kLooks.at(static_cast<std::size_t>(*prospect)).first, kAlpha));
    }
  }
  return tile.scaled(TileLayer::kSide, TileLayer::kSide).convertToFormat(QImage::Format_ARGB32_Premultiplied);
}

}  // namespace

TileLayer::Source fixableTiles(const std::shared_ptr<const terrain::HeightField>& model, double sigma_m,
                               const nav::WorldFrame& world) {
  if (!model) return {};
  return [=](const QRectF& plan) { return fixableTile({model.get(), sigma_m}, world, plan); };
}

Legend fixableLegend() {
  Legend legend;
  for (const auto& [colour, name] : kLooks)
    legend.push_back({QPen(faded(colour, 2 * kAlpha), 8, Qt::SolidLine, Qt::FlatCap), name});
  std::ranges::reverse(legend);
  return legend;
}

}  // namespace triptych::ui
