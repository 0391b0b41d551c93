#include "ui/map/tile_layer.h"

namespace triptych::ui {
namespace {

constexpr int kCoarserStandIn = 3;  // Levels. One such tile covers most of a screen.

/// Rounds to whole device pixels, so that no seam shows between neighbouring tiles.
QRectF snapped(const QRectF& screen, double ratio) {
  return {QPointF((screen.topLeft() * ratio).toPoint()) / ratio,
          QPointF((screen.bottomRight() * ratio).toPoint()) / ratio};
}

}  // namespace

QRectF TileLayer::Key::plan() const {
  const double side = std::ldexp(kSide, level);
  return {column * side, row * side, side, side};
}

TileLayer::TileLayer(std::function<void()> changed)
    : loader_([this, tell = std::move(changed)](Batch batch) {
        for (auto& [key, tile] : batch.tiles) {
          tiles_[key] = std::move(tile);
          outdated_.erase(key);
        }
        if (!batch.fault.isEmpty()) fault_ = batch.fault;
        tell();
      }) {}

void TileLayer::setSource(Source source) {
  loader_.abandon();
  source_ = std::move(source);
  tiles_.clear();
  outdated_.clear();
  fault_.clear();
}

void TileLayer::updateSource(Source source) {
  source_ = std::move(source);
  for (const auto& entry : tiles_) outdated_.insert(entry.first);
}

void TileLayer::paint(QPainter& painter, const Viewport& view) {
  constexpr std::size_t kSpareTiles = 200;
  if (!source_) return;
  const int level =
      static_cast<int>(std::floor(std::log2(view.metres_per_pixel / painter.device()->devicePixelRatioF()) + 0.2));
  const auto index = [&](double plan) { return static_cast<int>(std::floor(plan / std::ldexp(kSide, level))); };
  const QRectF shown = view.plan();
  std::set<Key> in_use;
  painter.save();
  painter.setRenderHint(QPainter::SmoothPixmapTransform);
  painter.setRenderHint(QPainter::Antialiasing, false);
  for (int row = index(shown.top()); row <= index(shown.bottom()); ++row) {
    for (int column = index(shown.left()); column <= index(shown.right()); ++column) {
      const Key key{level, column, row};
      paintTile(painter, view, key);
      in_use.insert({key, key.coarser(kCoarserStandIn)});
    }
  }
  painter.restore();

  if (tiles_.size() > in_use.size() + kSpareTiles)
    std::erase_if(tiles_, [&](const auto& entry) { return !in_use.contains(entry.first); });
  std::vector<Key> wanted;
  std::ranges::copy_if(in_use, std::back_inserter(wanted),
                       [this](const Key& key) { return !tiles_.contains(key) || outdated_.contains(key); });
  std::ranges::sort(wanted, {}, [&](const Key& key) {
    return std::pair(-key.level, QLineF(key.plan().center(), view.centre).length());
  });
  load(std::move(wanted));
}

void TileLayer::paintTile(QPainter& painter, const Viewport& view, const Key& key) const {
  constexpr int kMostLevels = 7;
  const QRectF target = snapped(view.screenFromPlan().mapRect(key.plan()), painter.device()->devicePixelRatioF());
  for (int levels = 0; levels <= kMostLevels; ++levels) {
    const auto found = tiles_.find(key.coarser(levels));
    if (found == tiles_.end()) continue;
    const double scale = std::ldexp(1, -found->first.level);
    const QRectF part((key.plan().topLeft() - found->first.plan().topLeft()) * scale, key.plan().size() * scale);
    if (!found->second.isNull()) painter.drawImage(target, found->second, part);
    return;
  }
}

void TileLayer::load(std::vector<Key> wanted) {
  constexpr std::size_t kBatch = 8;
  if (wanted.empty()) return;
  // The running load may deliver these same tiles. When it ends, the repaint requests any that are still missing.
  if (loader_.isBusy() && !tiles_.empty()) return;
  wanted.resize(std::min(wanted.size(), kBatch));
  loader_.request([source = source_, keys = std::move(wanted)] {
    Batch batch;
    for (const Key& key : keys) {
      try {
        batch.tiles[key] = source(key.plan());
      } catch (const std::exception& error) {
        batch.tiles[key] = {};
        batch.fault = error.what();
      }
    }
    return batch;
  });
}

}  // namespace triptych::ui
