#include "ui/map/height_profile.h"

#include "ui/document/unless_unreadable.h"
#include "ui/map/viewport.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

QPolygonF profileAlong(const OpenFlight& flight, const QPolygonF& line) {
  constexpr int kSamples = 400;
  if (!flight.locator || flight.locator->ground() == nullptr) return {};
  QPolygonF profile;
  double start_m = 0;
  for (qsizetype i = 1; i < line.size(); ++i) {
    const QLineF side(line[i - 1], line[i]);
    const qsizetype steps = std::max<qsizetype>(kSamples / line.size(), 1);
    for (qsizetype step = 0; step <= steps; ++step) {
      const double share = static_cast<double>(step) / static_cast<double>(steps);
      if (const auto height = unlessUnreadable([&] {
            return flight.locator->ground()->heightAt(placeAt(flight.solution().world, side.pointAt(share)));
          }))
        profile << QPointF(start_m + share * side.length(), *height);
    }
    start_m += side.length();
  }
  return profile;
}

void paintProfile(QPainter& painter, const QPolygonF& profile) {
  const QRectF extent = profile.boundingRect();
  if (extent.width() <= 0) return;
  const QSizeF size(std::min(280, painter.window().width() / 2), 96);
  const QRectF box(QRectF(painter.window()).bottomRight() - QPointF(size.width() + 8, size.height() + 8), size);
  const QRectF plot = box.adjusted(8, painter.fontMetrics().height() + 8, -8, -8);
  drawPanel(painter, box);
  painter.drawText(box.adjusted(8, 3, -8, 0), "Profile: " + lengthText(extent.height()) + " of relief");
  const QTransform onto =
      QTransform::fromTranslate(-extent.left(), -extent.top()) *
      QTransform::fromScale(plot.width() / extent.width(), -plot.height() / std::max(extent.height(), 0.1)) *
      QTransform::fromTranslate(plot.left(), plot.bottom());
  painter.setPen(QPen(colours::kCorrected, 1.3));
  painter.drawPolyline(onto.map(profile));
}

}  // namespace triptych::ui
