#include "ui/map/map_overlay.h"

#include <Eigen/Eigenvalues>

#include "ui/style/style.h"

namespace triptych::ui {
namespace {

constexpr double kMargin = 10;

/// Draws segment by segment, so that those unseen or too short to see cost nothing.
void drawLine(QPainter& painter, const QPolygonF& points) {
  const QRectF screen = QRectF(painter.window()).adjusted(-4, -4, 4, 4);
  QPointF from = points.value(0);
  for (const QPointF& to : points) {
    if ((to - from).manhattanLength() < 3 && &to != &points.back()) continue;
    if (screen.intersects(QRectF(from, to).normalized().adjusted(-1, -1, 1, 1))) painter.drawLine(from, to);
    from = to;
  }
}

void paintPanel(QPainter& painter, const QRectF& box) {
  painter.setPen(Qt::NoPen);
  painter.setBrush(faded(colours::kBackdrop, 205));
  painter.drawRoundedRect(box, 4, 4);
}

}  // namespace

void MapOverlay::rebuild() {
  const OpenFlight& flight = document_.flight();
  const nav::WorldFrame& world = flight.solution().world;
  tracks_.clear();
  for (const Track& track : flight.tracks) {
    QPolygonF& line = tracks_.emplace_back();
    for (const nav::TrajectoryPoint& point : track.trajectory) line << planPoint(world, point.position);
  }
  footprints_.clear();
  for (const app::FrameResult& frame : flight.solution().frames) {
    QPolygonF& outline = footprints_.emplace_back();
    for (const Vector3d& point : frame.footprint) outline << planPoint(world, point);
    if (!outline.empty()) outline << QPointF(outline.front());
  }
}

void MapOverlay::paint(QPainter& painter, const Viewport& view) const {
  constexpr double kEllipsePixels = 20;
  const OpenFlight& flight = document_.flight();
  const double magnification = flight.magnificationFor(kEllipsePixels * view.metres_per_pixel);
  if (shows_footprints) paintFootprints(painter, view.screenFromPlan());
  if (shows_ellipses && flight.has_results) {
    painter.setPen(QPen(colours::kUncertainty, 1.2));
    painter.setBrush(faded(colours::kUncertainty, 50));
    for (const Uncertainty& uncertainty : flight.sampleUncertainties())
      paintEllipse(painter, view, uncertainty, magnification);
    painter.setPen(QPen(colours::kCursor, 1.5));
    if (const auto* point = flight.pointAt(document_.time()))
      paintEllipse(painter, view, flight.uncertaintyAt(*point), magnification);
  }
  if (shows_tracks) paintTracks(painter, view.screenFromPlan());
  paintCursor(painter, view.screenFromPlan());
  paintLegend(painter, magnification);
}

void MapOverlay::paintFootprints(QPainter& painter, const QTransform& screen_from_plan) const {
  constexpr std::size_t kMostOutlines = 70;  // More would hide the mosaic.
  const app::Solution& solution = document_.flight().solution();
  const bool any_matched = solution.count(app::FrameStatus::kMatched) > 0;
  for (std::size_t i = 0; i < footprints_.size(); ++i) {
    const bool stands_out = any_matched && solution.frames[i].status != app::FrameStatus::kMatched;
    if (!stands_out && i % (footprints_.size() / kMostOutlines + 1) != 0) continue;
    painter.setPen(QPen(stands_out ? colours::kUnmatched : faded(colours::kLabel, 60), 1));
    drawLine(painter, screen_from_plan.map(footprints_[i]));
  }
}

void MapOverlay::paintTracks(QPainter& painter, const QTransform& screen_from_plan) const {
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const Track& track = document_.flight().tracks[i];
    const QPolygonF points = screen_from_plan.map(tracks_[i]);
    const double width = track.is_dotted ? 4.5 : i + 1 == tracks_.size() ? 2.2 : 1.5;
    painter.setPen(QPen(track.colour, width, Qt::SolidLine, Qt::RoundCap));
    if (track.is_dotted) {
      painter.drawPoints(points);
    } else {
      drawLine(painter, points);
    }
  }
}

void MapOverlay::paintEllipse(QPainter& painter, const Viewport& view, const Uncertainty& uncertainty,
                              double magnification) const {
  const Eigen::SelfAdjointEigenSolver<Matrix2d> axes(uncertainty.covariance.topLeftCorner<2, 2>());
  const Vector2d radii = axes.eigenvalues().cwiseMax(0).cwiseSqrt() * magnification / view.metres_per_pixel;
  painter.save();
  painter.translate(view.screenFromPlan().map(planPoint(document_.flight().solution().world, uncertainty.centre)));
  painter.rotate(degrees(std::atan2(-axes.eigenvectors()(0, 0), axes.eigenvectors()(1, 0))));
  constexpr double kLargestFilled = 60;  // px. Larger ones would veil the map.
  if (radii.maxCoeff() > kLargestFilled) painter.setBrush(Qt::NoBrush);
  painter.drawEllipse(QPointF(), radii[0], radii[1]);
  painter.restore();
}

void MapOverlay::paintCursor(QPainter& painter, const QTransform& screen_from_plan) const {
  painter.setPen(QPen(colours::kCursor, 2, Qt::SolidLine, Qt::RoundCap));
  if (document_.frame() != nullptr) drawLine(painter, screen_from_plan.map(footprints_[document_.frameNumber()]));
  const nav::TrajectoryPoint* point = document_.flight().pointAt(document_.time());
  if (point == nullptr) return;
  painter.save();
  painter.translate(screen_from_plan.map(planPoint(document_.flight().solution().world, point->position)));
  painter.setPen(QPen(colours::kBackdrop, 1.2));
  painter.setBrush(colours::kCursor);
  if (std::isfinite(point->attitude.z())) {
    painter.rotate(degrees(point->attitude.z()));
    painter.drawPolygon(QPolygonF({{0, -10}, {7, 8}, {0, 4}, {-7, 8}}));
  } else {
    painter.drawEllipse(QPointF(), 5, 5);
  }
  painter.restore();
}

void MapOverlay::paintLegend(QPainter& painter, double magnification) const {
  const OpenFlight& flight = document_.flight();
  std::vector<std::pair<QColor, QString>> entries;
  for (auto track = flight.tracks.rbegin(); shows_tracks && track != flight.tracks.rend(); ++track)
    entries.emplace_back(track->colour, track->name);
  if (shows_ellipses && flight.has_results)
    entries.emplace_back(colours::kUncertainty, magnification > 1 ? QString("3σ, drawn ×%1").arg(magnification) : "3σ");
  if (shows_footprints && flight.solution().count(app::FrameStatus::kMatched) > 0 &&
      flight.solution().count(app::FrameStatus::kNavigationOnly) > 0 && !flight.results.ground.empty())
    entries.emplace_back(colours::kUnmatched, "Not matched");
  if (entries.empty()) return;

  const double line = painter.fontMetrics().height() + 2;
  int widest = 0;
  for (const auto& [colour, name] : entries) widest = std::max(widest, painter.fontMetrics().horizontalAdvance(name));
  paintPanel(painter, {kMargin, kMargin, widest + 42.0, line * static_cast<double>(entries.size()) + 10});
  double y = kMargin + 5;
  for (const auto& [colour, name] : entries) {
    painter.fillRect(QRectF(kMargin + 8, y + line / 2 - 1.5, 18, 3), colour);
    painter.setPen(colours::kLabel);
    painter.drawText(QRectF(kMargin + 34, y, widest + 4, line), Qt::AlignVCenter, name);
    y += line;
  }
}

std::optional<double> MapOverlay::timeAt(const QPointF& screen, const Viewport& view) const {
  constexpr double kReachPixels = 40;
  if (tracks_.empty()) return std::nullopt;
  const auto distance = [&](const QPointF& point) { return QLineF(point, view.toPlan(screen)).length(); };
  const auto nearest = std::ranges::min_element(tracks_.back(), {}, distance);
  if (distance(*nearest) > kReachPixels * view.metres_per_pixel) return std::nullopt;
  return document_.flight().tracks.back().trajectory[nearest - tracks_.back().begin()].t;
}

void paintScale(QPainter& painter, const Viewport& view) {
  const double longest_m = 140 * view.metres_per_pixel;
  const double decade = std::pow(10, std::floor(std::log10(longest_m)));
  const double length_m = decade * (longest_m >= 5 * decade ? 5 : longest_m >= 2 * decade ? 2 : 1);
  const double length = length_m / view.metres_per_pixel;
  const QRectF box(kMargin, view.size.height() - kMargin - 32, length + 54, 32);
  paintPanel(painter, box);
  painter.setPen(QPen(colours::kLabel, 1.5));
  const QPointF start = box.bottomLeft() + QPointF(8, -6);
  painter.drawPolyline(
      QPolygonF({start - QPointF(0, 5), start, start + QPointF(length, 0), start + QPointF(length, -5)}));
  painter.drawText(QRectF(start.x(), box.top(), length, 24), Qt::AlignCenter,
                   length_m >= 1000 ? QString("%1 km").arg(length_m / 1000) : QString("%1 m").arg(length_m));
  painter.drawText(box.adjusted(0, 0, -8, 0), Qt::AlignRight | Qt::AlignVCenter, "N↑");
}

}  // namespace triptych::ui
