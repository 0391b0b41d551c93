#pragma once

#include <QPainter>
#include <set>

#include "ui/document/background.h"
#include "ui/map/viewport.h"

namespace triptych::ui {

/// Draws a raster layer at any zoom, from square tiles rendered in the background. Coarser tiles are shown until finer
/// ones are ready.
class TileLayer {
 public:
  static constexpr int kSide = 256;
  /// Makes the tile for a square of the plan, or a null image where there is nothing. It must own all that it uses.
  using Source = std::function<QImage(const QRectF& plan)>;

  /// `changed` is called when there is more to draw.
  explicit TileLayer(std::function<void()> changed);

  /// An empty source draws nothing.
  void setSource(Source source);
  /// For a picture that has changed a little. The old tiles show until they are replaced.
  void updateSource(Source source);
  void paint(QPainter& painter, const Viewport& view);
  /// Why a tile could not be made, or empty.
  [[nodiscard]] const QString& fault() const { return fault_; }

 private:
  /// A pixel of the tile is two to the power of `level` metres.
  struct Key {
    int level = 0;
    int column = 0;
    int row = 0;

    auto operator<=>(const Key&) const = default;  // NOLINT(modernize-use-nullptr): it misreads the implied 0.
    [[nodiscard]] QRectF plan() const;
    [[nodiscard]] Key coarser(int levels) const { return {level + levels, column >> levels, row >> levels}; }
  };
  struct Batch {
    std::map<Key, QImage> tiles;
    QString fault;
  };

  void paintTile(QPainter& painter, const Viewport& view, const Key& key) const;
  void load(std::vector<Key> wanted);

  Source source_;
  std::map<Key, QImage> tiles_;
  std::set<Key> outdated_;
  QString fault_;
  LatestTask<Batch> loader_;
};

}  // namespace triptych::ui
