#include "ui/map/overlay_canvas.h"

#include <Eigen/Eigenvalues>

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

std::optional<QPointF> OverlayCanvas::cameraOf(int frame) const {
  const auto& frames = flight.solution().frames;
  if (frame < 0 || frame >= std::ssize(frames) || !frames[frame].world_from_camera) return std::nullopt;
  return onScreen(frames[frame].world_from_camera->position);
}

QPolygonF OverlayCanvas::polygonOf(const std::vector<nav::Geodetic>& places) const {
  QPolygonF plan;
  for (const nav::Geodetic& place : places) plan << planPoint(flight.solution().world, place);
  return view.screenFromPlan().map(plan);
}

double OverlayCanvas::magnification() const {
  constexpr double kEllipsePixels = 20;
  return flight.magnificationFor(kEllipsePixels * view.metres_per_pixel);
}

void OverlayCanvas::line(const QPolygonF& plan, const QPen& pen) const {
  painter.setPen(pen);
  drawLine(painter, view.screenFromPlan().map(plan));
}

void OverlayCanvas::ellipse(const QPointF& centre, const Matrix2d& covariance, const QColor& colour) const {
  constexpr double kLargestFilled = 25;  // px
  const Eigen::SelfAdjointEigenSolver<Matrix2d> axes(covariance);
  const Vector2d radii = axes.eigenvalues().cwiseMax(0).cwiseSqrt() / view.metres_per_pixel;
  painter.save();
  painter.translate(centre);
  painter.rotate(degrees(std::atan2(-axes.eigenvectors()(0, 0), axes.eigenvectors()(1, 0))));
  const bool is_large = radii.maxCoeff() > kLargestFilled;
  painter.setPen(QPen(faded(colour, is_large ? 110 : 255), 1));
  painter.setBrush(is_large ? QBrush() : QBrush(faded(colour, 50)));
  painter.drawEllipse(QPointF(), radii[0], radii[1]);
  painter.restore();
}

void OverlayCanvas::ellipse(const Uncertainty& uncertainty, double factor, const QColor& colour) const {
  ellipse(onScreen(uncertainty.centre), square(factor) * uncertainty.covariance.topLeftCorner<2, 2>(), colour);
}

void OverlayCanvas::aircraft(const nav::TrajectoryPoint& point, const QColor& colour) const {
  painter.save();
  painter.translate(onScreen(point.position));
  painter.setPen(QPen(colours::kBackdrop, 1.2));
  painter.setBrush(colour);
  if (std::isfinite(point.attitude.z())) {
    painter.rotate(degrees(point.attitude.z()));
    painter.drawPolygon(QPolygonF({{0, -10}, {7, 8}, {0, 4}, {-7, 8}}));
  } else {
    painter.drawEllipse(QPointF(), 5, 5);
  }
  painter.restore();
}

void OverlayCanvas::move(const QPointF& from, const app::TripletPreview& preview, const nav::WorldFrame& its_world) {
  const QPointF to = onScreen(its_world.toGeodetic(preview.rating.fitted_poses.at(preview.frames[2]).position));
  const QPen pen(colours::kLabel, 2.5, Qt::SolidLine, Qt::RoundCap);
  painter.setPen(pen);
  drawLine(painter, QPolygonF({from, to}));
  for (const double side : {-25, 25})
    painter.drawLine(QLineF::fromPolar(10, QLineF(to, from).angle() + side).translated(to));
  legend.push_back({pen, "Would move " + lengthText(preview.correction_ned.value().norm())});
}

void OverlayCanvas::tag(int index, const QPointF& at) const {
  if (painter.window().contains(at.toPoint()))
    drawTag(painter, at + std::array{QPointF(-24, 6), QPointF(6, 6), QPointF(-9, -30)}.at(index), QChar('A' + index));
}

}  // namespace triptych::ui
