#include "ui/panels/residual_view.h"

#include <QPainter>

#include "ui/map/viewport.h"
#include "ui/style/residual_colours.h"

namespace triptych::ui {
namespace {

void paintKey(QPainter& painter, const QRectF& row, const ResidualColours& colour_of, bool is_signed) {
  const QRectF bar(row.left(), row.top(), row.width(), 5);
  QLinearGradient scale(bar.topLeft(), bar.topRight());
  const double least = is_signed ? -colour_of.full_m : 0;
  for (const double part : {0.0, 0.5, 1.0}) scale.setColorAt(part, colour_of(std::lerp(least, colour_of.full_m, part)));
  painter.fillRect(bar, scale);
  painter.setPen(colours::kLabel);
  painter.drawText(row, Qt::AlignLeft | Qt::AlignBottom, QString::number(least));
  painter.drawText(row, Qt::AlignHCenter | Qt::AlignBottom, is_signed ? "m above" : "m aside");
  painter.drawText(row, Qt::AlignRight | Qt::AlignBottom, QString::number(colour_of.full_m));
}

}  // namespace

ResidualView::ResidualView(const Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent), document_(document), selection_(selection) {
  setAccessibleName("The fix's residuals");
  setMinimumSize(110, 80);
}

void ResidualView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  const nav::UpdateRecord* fix = selection_.fix();
  if (fix == nullptr || fix->residuals.empty()) return;
  const int key_height = fontMetrics().height() + 8;
  QPolygonF points;
  for (const nav::MapResidual& residual : fix->residuals)
    points << planPoint(document_.flight().solution().world, residual.place);
  Viewport view;
  view.size = QSize(width(), height() - key_height);
  view.fit(points.boundingRect());
  points = view.screenFromPlan().map(points);
  const ResidualColours colour_of(*fix);
  const double radius = std::clamp(0.3 * width() / std::sqrt(points.size()), 1.5, 4.0);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  for (qsizetype i = 0; i < points.size(); ++i) {
    painter.setBrush(colour_of(fix->residuals[i].residual_m));
    painter.drawEllipse(points[i], radius, radius);
  }
  paintKey(painter, QRectF(6, height() - key_height, width() - 12, key_height - 2), colour_of,
           fix->kind == nav::Aid::kTerrain);
}

}  // namespace triptych::ui
