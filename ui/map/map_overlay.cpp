#include "ui/map/map_overlay.h"

#include "nav/filter/track_breaks.h"
#include "ui/document/analyst_edits.h"
#include "ui/map/group_overlay.h"
#include "ui/map/layers_panel.h"
#include "ui/map/mark_painting.h"
#include "ui/map/own_overlay.h"
#include "ui/style/painting.h"
#include "ui/style/residual_colours.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

/// Only every nth footprint is outlined, because all those of a long flight or an orbit would hide the mosaic.
std::size_t outlineStepOf(const std::vector<QPolygonF>& footprints) {
  constexpr std::size_t kMostOutlines = 70;
  constexpr double kMostDeep = 8;
  const auto areaOf = [](const QRectF& box) { return box.width() * box.height(); };
  QRectF all;
  double covered = 0;
  for (const QPolygonF& footprint : footprints) {
    all |= footprint.boundingRect();
    covered += areaOf(footprint.boundingRect());
  }
  const double depth = covered > 0 ? covered / areaOf(all) : 0;
  return std::max(footprints.size() / kMostOutlines, static_cast<std::size_t>(depth / kMostDeep)) + 1;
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
  outline_step_ = outlineStepOf(footprints_);
}

Legend MapOverlay::paintFlight(QPainter& painter, const Viewport& view) const {
  Canvas canvas{painter, view, document_.flight()};
  if (begin(Layer::kOwnVectors, canvas) && canvas.flight.solution().world.isOnEarth())
    paintOwnShapes(canvas, document_.checkup().own_shapes);
  if (begin(Layer::kChange, canvas) && document_.comparison()) paintChanges(canvas, document_.comparison()->facts);
  if (begin(Layer::kFootprints, canvas)) paintFootprints(canvas);
  if (begin(Layer::kEllipses, canvas) && canvas.flight.has_results) paintEllipses(canvas);
  paintTracks(canvas);
  if (begin(Layer::kLinks, canvas) && canvas.flight.group != nullptr) paintLinks(canvas);
  if (begin(Layer::kLoops, canvas)) paintLoops(canvas);
  if (begin(Layer::kFixes, canvas)) paintFixes(canvas);
  if (begin(Layer::kBoundary, canvas)) paintBoundary(canvas);
  std::ranges::reverse(canvas.legend);
  return canvas.legend;
}

Legend MapOverlay::paintSelection(QPainter& painter, const Viewport& view, bool with_triplet) const {
  Canvas canvas{painter, view, document_.flight()};
  if (const auto* point = canvas.flight.pointAt(selection_.time()); begin(Layer::kEllipses, canvas) && point != nullptr)
    canvas.ellipse(canvas.flight.uncertaintyAt(*point), canvas.magnification(), colours::kCursor);
  if (begin(Layer::kResiduals, canvas) && selection_.fix() != nullptr && !document_.live()) paintResiduals(canvas);
  if (begin(Layer::kControl, canvas) && canvas.flight.solution().world.isOnEarth()) paintGroundPoints(canvas);
  if (begin(Layer::kVehicles, canvas)) paintCompanions(canvas, selection_.time());
  if (begin(Layer::kMarks, canvas)) paintMarks(canvas, document_.marks(), selection_.mark());
  painter.setOpacity(1);
  paintScan(canvas);
  paintNewTrack(canvas);
  paintCursor(canvas);
  if (with_triplet && selection_.triplet()) paintTriplet(canvas);
  if (const auto& shared = selection_.sharedTriplet(); with_triplet && shared)
    paintSharedTriplet(canvas, *shared, hasRun(document_, shared->frames));
  return canvas.legend;
}

bool MapOverlay::begin(Layer layer, const Canvas& canvas) const {
  canvas.painter.setOpacity(layers_.opacityOf(layer));
  return layers_.opacityOf(layer) > 0;
}

void MapOverlay::paintFootprints(Canvas& canvas) const {
  const app::Solution& solution = canvas.flight.solution();
  // Highlight unmatched frames only if they are the exception. Without the sequential aid, most are unmatched.
  const bool most_matched = 2 * solution.count(app::FrameStatus::kMatched) > solution.frames.size();
  const QPen unmatched(colours::kRejected, 1.3, Qt::DashLine);
  // Outlines that are small on the screen, as a scan's are, would be all that is seen of the mosaic.
  const auto isLarge = [&](const QPolygonF& outline) {
    return !canvas.flight.mosaic || outline.boundingRect().width() > 60 * canvas.view.metres_per_pixel;
  };
  bool any_unmatched = false;
  for (std::size_t i = 0; i < footprints_.size(); ++i) {
    if (most_matched && solution.frames[i].status == app::FrameStatus::kNavigationOnly && !footprints_[i].empty()) {
      canvas.line(footprints_[i], unmatched);
      any_unmatched = true;
    } else if (i % outline_step_ == 0 && isLarge(footprints_[i])) {
      canvas.line(footprints_[i], QPen(faded(colours::kLabel, 60), 1));
    }
  }
  if (any_unmatched) canvas.legend.push_back({unmatched, "Not matched"});
}

void MapOverlay::paintEllipses(Canvas& canvas) const {
  const double factor = canvas.magnification();
  for (const Uncertainty& uncertainty : canvas.flight.sampleUncertainties())
    canvas.ellipse(uncertainty, factor, colours::kUncertainty);
  canvas.legend.push_back({QPen(colours::kUncertainty, 1), factor > 1 ? QString("3σ, drawn ×%1").arg(factor) : "3σ"});
}

void MapOverlay::paintTracks(Canvas& canvas) const {
  constexpr int kMostInKey = 6;  // Vehicles. The toolbar lists them all.
  for (std::size_t i = 0; i < tracks_.size(); ++i) {
    const Track& track = canvas.flight.tracks[i];
    if (!begin(track.layer, canvas)) continue;
    QPen pen(track.colour,
             track.layer == Layer::kTruth      ? 1.2
             : track.layer == Layer::kVehicles ? 4
                                               : 2.2,
             track.style, Qt::RoundCap);
    const auto drawLine = [&](const QPen& stroke) {
      for (const auto stretch : nav::stretchesOf(track.trajectory))
        canvas.line(tracks_[i].mid(stretch.data() - track.trajectory.data(), std::ssize(stretch)), stroke);
    };
    if (track.style == Qt::NoPen) {
      if (!canvas.flight.has_results) drawLine(QPen(faded(track.colour, 130), 1));
      pen = QPen(track.colour, 5.5, Qt::SolidLine, Qt::RoundCap);
      canvas.painter.setPen(pen);
      QPointF last(-9, -9);
      for (const QPointF& point : canvas.view.screenFromPlan().map(tracks_[i])) {
        if ((point - last).manhattanLength() > 3) canvas.painter.drawPoint(last = point);
      }
      pen.setStyle(Qt::DotLine);
    } else {
      drawLine(pen);
    }
    if (track.layer != Layer::kVehicles || canvas.flight.project.vehicleCount() <= kMostInKey)
      canvas.legend.push_back({pen, track.name});
  }
}

void MapOverlay::paintLoops(Canvas& canvas) const {
  std::array<bool, 2> any{};
  const std::array pens{QPen(colours::kRejected, 1.5, Qt::DotLine), QPen(colours::kLoop, 2)};
  for (const nav::UpdateRecord& update : canvas.flight.solution().updates) {
    if (update.kind != nav::Aid::kLoop || update.frames.size() != 3) continue;
    const auto stored = canvas.cameraOf(update.frames[0]);
    const auto third = canvas.cameraOf(update.frames[2]);
    if (!stored || !third) continue;
    const bool stands = canvas.flight.solution().refinement.bearsOut(update);
    any[int{stands}] = true;
    canvas.painter.setPen(pens[int{stands}]);
    drawLine(canvas.painter, QPolygonF({*stored, *third}));
    canvas.painter.drawRect(QRectF(*stored - QPointF(2.5, 2.5), QSizeF(5, 5)));
    stands ? canvas.painter.drawEllipse(*third, 4, 4) : drawCross(canvas.painter, *third, 4);
  }
  if (any[0]) canvas.legend.push_back({pens[0], "Loop refused"});
  if (any[1]) canvas.legend.push_back({pens[1], "Loop closed"});
}

void MapOverlay::paintFixes(Canvas& canvas) const {
  std::array<bool, 2> any{};
  const std::array pens{QPen(colours::kRejected, 1.5, Qt::DotLine), QPen(colours::kFix, 2, Qt::DotLine)};
  for (const nav::UpdateRecord* fix : canvas.flight.fixes) {
    const auto at = fix->frames.empty() ? std::nullopt : canvas.cameraOf(fix->frames.back());
    if (!at) continue;
    any[int{fix->accepted}] = true;
    canvas.painter.setPen(QPen(pens[int{fix->accepted}].color(), 1.5));
    if (!fix->accepted) drawCross(canvas.painter, *at, 3);
    if (fix->accepted) canvas.painter.drawPolygon(QPolygonF({{0, -4}, {4, 0}, {0, 4}, {-4, 0}}).translated(*at));
  }
  if (any[0]) canvas.legend.push_back({pens[0], "Fix refused"});
  if (any[1]) canvas.legend.push_back({pens[1], "Fix"});
}

/// Draws the points of the fix at the cursor, coloured by their residuals.
void MapOverlay::paintResiduals(Canvas& canvas) const {
  const ResidualColours colour_of(*selection_.fix());
  canvas.painter.setPen(Qt::NoPen);
  for (const auto& [place, residual_m] : selection_.fix()->residuals) {
    canvas.painter.setBrush(colour_of(residual_m));
    canvas.painter.drawEllipse(canvas.onScreen(place), 2, 2);
  }
  canvas.painter.setBrush(Qt::NoBrush);
}

/// A triangle for control and a square for a check, filled once it is marked.
void MapOverlay::paintGroundPoints(Canvas& canvas) const {
  const std::vector<app::ControlResult>& results = canvas.flight.solution().refinement.control;
  for (const app::SurveyedPoint& point : document_.checkup().ground_points) {
    const auto result = std::ranges::find(results, point.name, &app::ControlResult::name);
    const bool is_refused = result != results.end() && result->fit.use == nav::GroundPointFit::Use::kRefused;
    const QColor colour = is_refused                                ? colours::kRejected
                          : point.name == selection_.controlPoint() ? colours::kCursor
                                                                    : colours::kLoop;
    const QPointF at = canvas.onScreen(point.place);
    const QPolygonF shape = point.is_check ? QPolygonF(QRectF(-5, -5, 10, 10)) : QPolygonF({{0, -8}, {7, 5}, {-7, 5}});
    const QRectF label =
        canvas.painter.boundingRect(QRectF(at + QPointF(12, -8), QSizeF()), Qt::AlignLeft, toQt(point.name));
    drawPanel(canvas.painter, label.adjusted(-3, 0, 3, 0));
    canvas.painter.setPen(QPen(colour, 2));
    canvas.painter.setBrush(point.marks.empty() ? colours::kBackdrop : colour);
    canvas.painter.drawPolygon(shape.translated(at));
    canvas.painter.drawText(label, Qt::AlignLeft, toQt(point.name));
  }
  canvas.painter.setBrush(Qt::NoBrush);
}

void MapOverlay::paintBoundary(Canvas& canvas) const {
  for (const auto& [frame, corners] : document_.options().mosaic.chosen)
    paintShape(canvas.painter, canvas.polygonOf(corners), true, QPen(colours::kLabel, 1, Qt::DotLine),
               QString("From frame %1").arg(frame));
  QPolygonF outline;
  for (const nav::Geodetic& corner : document_.options().mosaic.boundary)
    outline << planPoint(canvas.flight.solution().world, corner);
  if (outline.empty()) return;
  const QPen pen(colours::kLabel, 1.5, Qt::DashDotLine);
  canvas.line(outline << QPointF(outline.front()), pen);
  canvas.legend.push_back({pen, "Boundary"});
}

void MapOverlay::paintTriplet(Canvas& canvas) const {
  const app::TripletPreview& preview = *selection_.triplet();
  for (const int frame : preview.frames) {
    if (canvas.cameraOf(frame)) canvas.line(footprints_[frame], QPen(colours::kLoop, 1.5));
  }
  if (const auto from = canvas.cameraOf(preview.frames[2]);
      from && preview.correction_ned && !hasRun(document_, preview.frames))
    canvas.move(*from, preview, canvas.flight.solution().world);
  for (int i = 0; i < 3; ++i) {
    if (const auto at = canvas.cameraOf(preview.frames[i])) canvas.tag(i, *at);
  }
}

void MapOverlay::paintNewTrack(Canvas& canvas) const {
  const auto& live = document_.live();
  if (!live || !live->track) return;
  QPolygonF line;
  for (const nav::Geodetic& place : *live->track) line << planPoint(canvas.flight.solution().world, place);
  const QPen pen(colours::kCursor, 3, Qt::SolidLine, Qt::RoundCap);
  canvas.line(line, pen);
  canvas.legend.push_back({pen, "New track"});
}

/// The footprints of the temporary mosaic at the cursor, or of the newest frames while a run goes on.
void MapOverlay::paintScan(Canvas& canvas) const {
  constexpr std::size_t kNewest = 8;
  const QPen pen(faded(colours::kCursor, 170), 1);
  if (const auto& live = document_.live()) {
    std::size_t count = 0;
    for (auto at = live->frames.rbegin(); at != live->frames.rend() && count++ < kNewest; ++at) {
      QPolygonF outline;
      for (std::size_t i = 0; i <= 4; ++i)
        outline << planPoint(canvas.flight.solution().world, at->second->corners[i % 4]);
      canvas.line(outline, pen);
    }
    if (count > 0) canvas.legend.push_back({pen, QString("Running: frame %1").arg(live->frame)});
  } else if (const auto* mosaic = canvas.flight.temporaryMosaicAt(selection_.frameNumber())) {
    QPolygonF outline;
    for (const auto& member : mosaic->frames) outline = outline.united(footprints_[member.first]);
    canvas.line(outline, pen);
    canvas.legend.push_back({pen, "Temporary mosaic"});
  }
}

void MapOverlay::paintCursor(Canvas& canvas) const {
  paintAim(canvas, selection_);
  if (const auto& ground = selection_.groundPoint()) {
    if (ground->covariance)
      canvas.ellipse(canvas.onScreen(ground->place), square(3) * *ground->covariance, colours::kLabel);
    drawPick(canvas.painter, canvas.onScreen(ground->place));
  }
}

std::optional<double> MapOverlay::timeAt(const QPointF& screen, const Viewport& view) const {
  constexpr double kReachPixels = 8;
  if (document_.flight().pointAt(0) == nullptr) return std::nullopt;
  const auto distance = [&](const QPointF& point) { return QLineF(point, view.toPlan(screen)).length(); };
  const auto nearest = std::ranges::min_element(tracks_.back(), {}, distance);
  if (distance(*nearest) > kReachPixels * view.metres_per_pixel) return std::nullopt;
  return document_.flight().tracks.back().trajectory[nearest - tracks_.back().begin()].t;
}

}  // namespace triptych::ui
