#include "ui/scan/scan_view.h"

#include "app/flight/flight.h"
#include "nav/job/input_error.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

ScanView::Picture pictureOf(const app::Solution& solution, const mosaic::TemporaryMosaic& mosaic) {
  ScanView::Picture picture;
  try {
    const mosaic::MosaicImage painted =
        mosaic::paintTemporary(mosaic.frames, app::sourcesIn(solution), mosaic::Colour::kRgb);
    const cv::Mat rgba = painted.rgba();
    picture.image = QImage(rgba.data, rgba.cols, rgba.rows, static_cast<qsizetype>(rgba.step), QImage::Format_RGBA8888)
                        .convertToFormat(QImage::Format_ARGB32_Premultiplied);
    nav::Placements all = mosaic.frames;
    all[mosaic.next] = mosaic.next_from_reference;
    for (const auto& [frame, placement] : all) {
      for (const Vector2d& corner : mosaic::outlineOf(solution.frames[frame].camera, placement))
        picture.outlines[frame] << painted.camera.fx * QPointF(corner.x(), corner.y()) +
                                       QPointF(painted.camera.cx, painted.camera.cy);
    }
    picture.caption = QString("Frames %1 to %2. Downward frame %3 (dashed): %4 points")
                          .arg(mosaic.reference())
                          .arg(mosaic.frames.rbegin()->first)
                          .arg(mosaic.next)
                          .arg(mosaic.inliers);
  } catch (const InputError& error) {
    picture.caption = error.what();
  }
  return picture;
}

}  // namespace

ScanView::ScanView(const Document& document, const Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      loader_([this](Picture picture) {
        picture_ = std::move(picture);
        update();
      }),
      refresh_(*this, [this] { load(); }) {
  setMinimumSize(220, 150);
  setAccessibleName("Temporary mosaic");
  connect(&selection, &Selection::frameChanged, this, [this] { refresh_.request(); });
  connect(&document, &Document::liveChanged, this, [this] { refresh_.request(); });
}

int ScanView::frameShown() const {
  return document_.live() ? document_.live()->frame : selection_.frameNumber();
}

void ScanView::load() {
  const OpenFlight& flight = document_.flight();
  const auto& live = document_.live();
  const mosaic::TemporaryMosaic* shown =
      live ? (live->temporary ? &*live->temporary : nullptr) : flight.temporaryMosaicAt(frameShown());
  if (shown != nullptr && shown->next < std::ssize(flight.solution().frames))
    return loader_.request(
        [shared = document_.sharedFlight(), mosaic = *shown] { return pictureOf(shared->solution(), mosaic); });
  const char* why = !flight.recording || !flight.recording->scan ? "This flight's gimbal does not scan."
                    : flight.solution().temporary_mosaics.empty()
                        ? "Temporary mosaics appear here in a run with the Scan aid."
                        : "No temporary mosaic holds this frame.";
  loader_.request([why] { return Picture{.caption = why}; });
}

void ScanView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setRenderHints(QPainter::Antialiasing | QPainter::SmoothPixmapTransform);
  const double line = fontMetrics().height();
  const QRectF strip(8, height() - 3.5 * line, width() - 16, 3.5 * line - 6);
  paintGimbal(painter, strip);
  const QRectF room(6, 6, width() - 12, strip.top() - 10);
  const int flags =
      Qt::AlignHCenter | Qt::TextWordWrap | (picture_.image.isNull() ? Qt::AlignVCenter : Qt::AlignBottom);
  QRectF caption;
  painter.setPen(colours::kLabel);
  painter.drawText(room, flags, picture_.caption, &caption);
  if (picture_.image.isNull()) return;

  const QRectF all = QRectF(picture_.image.rect()) | picture_.outlines.rbegin()->second.boundingRect();
  const QRectF place = room.adjusted(0, 0, 0, -caption.height() - 4);
  const double scale = std::min(place.width() / all.width(), place.height() / all.height());
  painter.translate(place.center());
  painter.scale(scale, scale);
  painter.translate(-all.center());
  painter.drawImage(0, 0, picture_.image);
  for (const auto& [frame, outline] : picture_.outlines) {
    const bool is_next = frame == picture_.outlines.rbegin()->first;
    QPen pen = is_next                 ? QPen(colours::kLoop, 1.5, Qt::DashLine)
               : frame == frameShown() ? QPen(colours::kCursor, 2)
                                       : QPen(faded(colours::kLabel, 110), 1);
    pen.setCosmetic(true);
    painter.setPen(pen);
    painter.drawPolygon(outline);
  }
}

/// Plots the gimbal angles of the frames around the one shown. Downward frames are circled.
void ScanView::paintGimbal(QPainter& painter, const QRectF& strip) const {
  constexpr int kReach = 20;
  const auto& recording = document_.flight().recording;
  const int shown = frameShown();
  if (!recording || shown < 0 || shown >= std::ssize(recording->frames)) return;
  const int first = std::max(shown - kReach, 0);
  const int last = std::min(shown + kReach, static_cast<int>(recording->frames.size()) - 1);
  double widest = radians(1);
  for (int frame = first; frame <= last; ++frame)
    widest = std::max({widest, std::abs(recording->gimbalOf(frame).pan), std::abs(recording->gimbalOf(frame).tilt)});
  const QRectF plot = strip.adjusted(0, fontMetrics().height() + 4, 0, 0);
  const auto at = [&](int frame, double angle) {
    return plot.center() + QPointF(plot.width() / 2 * (frame - shown) / kReach, -plot.height() / 2 * angle / widest);
  };
  for (const auto& [angle, name, colour, side] :
       {std::tuple(&nav::PanTilt::tilt, "tilt", colours::kGnss, Qt::AlignRight),
        {&nav::PanTilt::pan, "pan", colours::kCorrected, Qt::AlignLeft}}) {
    QPolygonF curve;
    for (int frame = first; frame <= last; ++frame) curve << at(frame, recording->gimbalOf(frame).*angle);
    painter.setPen(QPen(colour, 1.3));
    painter.drawPolyline(curve);
    painter.drawText(strip, side | Qt::AlignTop,
                     QString::asprintf("%s %+.2f°", name, degrees(recording->gimbalOf(shown).*angle)));
  }
  painter.setPen(colours::kLoop);
  for (int frame = first; frame <= last && recording->scan; ++frame) {
    if (recording->scan->isDownward(frame)) painter.drawEllipse(at(frame, recording->gimbalOf(frame).pan), 2.5, 2.5);
  }
  painter.setPen(colours::kCursor);
  painter.drawLine(at(shown, -widest), at(shown, widest));
  painter.drawText(strip, Qt::AlignHCenter | Qt::AlignTop, QString("frame %1").arg(shown));
}

}  // namespace triptych::ui
