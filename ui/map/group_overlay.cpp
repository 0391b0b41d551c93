#include "ui/map/group_overlay.h"

#include <QPainterPath>

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

// Vehicles that cooperate fly over the same ground, so a straight link would hide under their tracks.
void paintLinks(OverlayCanvas& canvas) {
  const OpenGroup& group = *canvas.flight.group;
  std::array<bool, 2> any{};
  for (const Link& link : group.links) {
    const auto given = group.cameraOf(link.frames[0]);
    const auto asked = group.cameraOf(link.frames[2]);
    if (!given || !asked || link.frames[2].vehicle != link.vehicle) continue;
    const bool is_accepted = link.record->accepted;
    any[int{is_accepted}] = true;
    const QPointF from = canvas.onScreen(*given);
    const QPointF to = canvas.onScreen(*asked);
    if (!(QRectF(from, to).normalized().adjusted(-40, -40, 40, 40)).intersects(canvas.painter.window())) continue;
    QPainterPath arc(from);
    arc.quadTo((from + to) / 2 + QLineF::fromPolar(30, QLineF(from, to).angle() + 90).p2(), to);
    canvas.painter.strokePath(arc, QPen(is_accepted ? colours::kLink : colours::kRejected, 1.3));
    canvas.painter.setPen(QPen(colours::kBackdrop, 1));
    canvas.painter.setBrush(group.flights[link.frames[0].vehicle].colour());
    canvas.painter.drawRect(QRectF(from - QPointF(3.5, 3.5), QSizeF(7, 7)));
    canvas.painter.setBrush(group.flights[link.vehicle].colour());
    if (is_accepted) canvas.painter.drawEllipse(to, 4.5, 4.5);
    canvas.painter.setBrush(Qt::NoBrush);
    canvas.painter.setPen(QPen(colours::kRejected, 1.5));
    if (!is_accepted) drawCross(canvas.painter, to, 4);
  }
  if (any[0]) canvas.legend.push_back({QPen(colours::kRejected, 1.3), "Link refused"});
  if (any[1]) canvas.legend.push_back({QPen(colours::kLink, 1.3), "Link, from ■ to ●"});
}

void paintCompanions(const OverlayCanvas& canvas, double t) {
  for (const OpenFlight* other : canvas.flight.companions()) {
    if (other->has_results && t >= other->start_t && t <= other->end_t)
      canvas.aircraft(*other->pointAt(t), other->colour());
  }
}

void paintSharedTriplet(OverlayCanvas& canvas, const app::SharedPreview& preview, bool has_run) {
  const OpenGroup& group = *canvas.flight.group;
  for (int i = 0; i < 3; ++i) {
    const auto frame = group.find(preview.frames[i]);
    const auto camera = frame ? group.cameraOf(*frame) : std::nullopt;
    if (!camera) continue;
    const OpenFlight& owner = group.flights[frame->vehicle];
    QPolygonF outline;
    for (const Vector3d& point : group.frame(*frame).footprint)
      outline << planPoint(canvas.flight.solution().world, owner.solution().world.toGeodetic(point));
    if (!outline.empty()) canvas.line(outline << QPointF(outline.front()), QPen(owner.colour(), 1.5));
    if (i == 2 && preview.trial.correction_ned && !has_run)
      canvas.move(canvas.onScreen(*camera), preview.trial, owner.solution().world);
    canvas.tag(i, canvas.onScreen(*camera));
  }
}

}  // namespace triptych::ui
