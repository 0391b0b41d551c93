#include "ui/video/video_view.h"

#include <QMouseEvent>

#include "app/geolocation/cursor_facts.h"
#include "ui/document/unless_unreadable.h"
#include "ui/map/map_furniture.h"
#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

VideoView::VideoView(Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      loader_([this](ShownPicture picture) { showPicture(std::move(picture)); }),
      registrar_([this](ExactView exact) {
        if (exact.moment == frame_.moment && exact.view) frame_.view = std::move(exact.view);
        update();
      }),
      refresh_(*this, [this] { load(); }) {
  setAccessibleName("Video");
  setMinimumSize(160, 120);
  setMouseTracking(true);
  setFocusPolicy(Qt::StrongFocus);
  setAttribute(Qt::WA_OpaquePaintEvent);
  connect(&selection, &Selection::timeChanged, this, [this] { refresh_.request(); });
  connect(&selection, &Selection::toolChanged, this, [this] {
    tools_.clear();
    setCursor(tools_.isDrawing() ? Qt::CrossCursor : Qt::ArrowCursor);
  });
  for (const auto signal : {&Selection::groundPointChanged, &Selection::markChanged, &Selection::toolChanged,
                            &Selection::placeStyleChanged})
    connect(&selection, signal, this, qOverload<>(&QWidget::update));
  connect(&document, &Document::marksPlaced, this, qOverload<>(&QWidget::update));
  connect(&document, &Document::flightChanged, this, [this](bool is_another_project) {
    loader_.abandon();
    registrar_.abandon();
    source_.reset();
    requested_.reset();
    picture_ = {};
    tools_.clear();
    is_fitted_ |= is_another_project;
    refresh_.request();
  });
}

QRectF VideoView::extentAt(const app::Moment& moment) const {
  const OpenFlight& flight = document_.flight();
  const nav::Camera& camera =
      moment.frame < 0 ? flight.recording->cameraOf(0) : flight.solution().frames[moment.frame].camera;
  return {-0.5, -0.5, 1.0 * camera.width, 1.0 * camera.height};
}

void VideoView::load() {
  const std::optional<app::Moment> moment = selection_.moment();
  if (!moment || (moment->frame < 0 && std::abs(moment->t - selection_.time()) > 2)) {
    loader_.abandon();
    requested_.reset();
    picture_ = {.fault = moment ? "The video does not cover this time." : "This flight has no pictures."};
    return update();
  }
  const QSizeF whole = extentAt(*moment).size();
  const QSizeF shown = is_fitted_ ? whole.scaled(size(), Qt::KeepAspectRatio) : whole / view_.metres_per_pixel;
  const int side = qRound(
      std::min(devicePixelRatioF() * std::max(shown.width(), shown.height()), std::max(whole.width(), whole.height())));
  // Stills may share a time.
  const std::pair wanted(moment->frame < 0 ? moment->t : moment->frame, side);
  if (std::exchange(requested_, wanted) == wanted) return registerPicture();
  if (!source_) source_ = std::make_shared<PictureSource>(document_.sharedFlight());
  loader_.request([source = source_, at = *moment, side] { return source->read(at, side); });
}

void VideoView::showPicture(ShownPicture picture) {
  if (picture_.image.isNull() || picture.moment != frame_.moment) {
    frame_.moment = picture.moment;
    frame_.view = document_.flight().locator->viewAt(picture.moment);
    tools_.clear();
  }
  picture_ = std::move(picture);
  layOut();
  registerPicture();
  pictureShown();
}

void VideoView::registerPicture() {
  if (selection_.isPlaying() || !picture_.decoded || loader_.isBusy()) return;
  registrar_.request([flight = document_.sharedFlight(), moment = picture_.moment, decoded = *picture_.decoded] {
    return ExactView{moment, flight->locator->exactViewAt(moment, &decoded)};
  });
}

void VideoView::layOut() {
  constexpr double kMostMagnified = 32;
  view_.size = size();
  update();
  if (picture_.image.isNull()) return;
  const QRectF whole = extentAt(frame_.moment);
  const double fitting = std::max(whole.width() / width(), whole.height() / height());
  is_fitted_ |= view_.metres_per_pixel >= fitting;
  view_.metres_per_pixel = is_fitted_ ? fitting : std::max(view_.metres_per_pixel, 1 / kMostMagnified);
  const QSizeF slack = ((whole.size() - view_.plan().size()) / 2).expandedTo({0, 0});
  const QPointF off = view_.centre - whole.center();
  view_.centre = whole.center() + QPointF(std::clamp(off.x(), -slack.width(), slack.width()),
                                          std::clamp(off.y(), -slack.height(), slack.height()));
  frame_.screen_from_image = view_.screenFromPlan();
}

void VideoView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), colours::kBackdrop);
  painter.setPen(colours::kLabel);
  if (picture_.image.isNull())
    return painter.drawText(rect().adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap, picture_.fault);
  const QRectF target = frame_.screen_from_image.mapRect(extentAt(frame_.moment));
  if (std::abs(target.width() - picture_.image.width()) < 1) {
    painter.drawImage(target.topLeft().toPoint(), picture_.image);  // Many times quicker than scaling it.
  } else {
    painter.setRenderHint(QPainter::SmoothPixmapTransform);
    painter.drawImage(target, picture_.image);
  }
  painter.setRenderHint(QPainter::Antialiasing);
  tools_.paint(painter);
  if (frame_.view) paintBearings(painter);
  if (height() > 300) paintNotice(painter, tools_.hint());
}

// In a slanted view the scale holds only across the middle of what is shown.
void VideoView::paintBearings(QPainter& painter) const {
  const QPointF centre = frame_.onScreen({frame_.view->camera.centre()}).front();
  drawRingAndCross(painter, std::nullopt, centre, colours::kCursor);
  const auto bearings = unlessUnreadable([&] {
    return app::bearingsAt(*document_.flight().locator, *frame_.view, {view_.centre.x(), view_.centre.y()});
  });
  if (bearings && document_.flight().locator->world().isOnEarth())
    paintScaleAndNorth(painter, size(), bearings->metres_per_pixel * view_.metres_per_pixel,
                       {bearings->north.x(), bearings->north.y()});
}

void VideoView::resizeEvent(QResizeEvent* /*event*/) {
  layOut();
  refresh_.request();
}

void VideoView::wheelEvent(QWheelEvent* event) {
  view_.zoom(std::pow(1.3, event->angleDelta().y() / 120.0), event->position());
  is_fitted_ = false;
  layOut();
  refresh_.request();
}

void VideoView::keyPressEvent(QKeyEvent* event) {
  switch (event->key()) {
    case Qt::Key_Left:
      return selection_.step(-1);
    case Qt::Key_Right:
      return selection_.step(1);
    case Qt::Key_Return:
    case Qt::Key_Enter:
      tools_.finish();
      break;
    case Qt::Key_Backspace:
      tools_.goBack();
      break;
    case Qt::Key_Escape:
      selection_.setGroundPoint({});
      selection_.setTool(Tool::kPick);
      break;
    default:
      QWidget::keyPressEvent(event);
  }
  update();
}

bool VideoView::isOnPicture(const QPointF& screen) const {
  return !picture_.image.isNull() && extentAt(frame_.moment).contains(view_.toPlan(screen));
}

void VideoView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void VideoView::mouseMoveEvent(QMouseEvent* event) {
  if (event->buttons() == Qt::NoButton) return pointed(describe(event->position()));
  if (pressed_at_ && (event->position() - *pressed_at_).manhattanLength() <= 4) return;
  pressed_at_.reset();
  view_.centre -= (event->position() - std::exchange(pointer_, event->position())) * view_.metres_per_pixel;
  layOut();
}

void VideoView::mouseReleaseEvent(QMouseEvent* event) {
  if (!std::exchange(pressed_at_, std::nullopt) || !isOnPicture(pointer_)) return;
  event->button() == Qt::LeftButton ? tools_.click(pointer_) : tools_.finish();
  update();
}

void VideoView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  pressed_at_.reset();
  is_fitted_ |= !tools_.isDrawing();
  tools_.finish();
  layOut();
  refresh_.request();
}

QString VideoView::describe(const QPointF& screen) const {
  if (!isOnPicture(screen)) return {};
  const app::Geolocator& locator = *document_.flight().locator;
  const Vector2d pixel = frame_.pixelAt(screen);
  QString text = QString::asprintf("Pixel %.0f, %.0f", pixel.x(), pixel.y());
  const auto point =
      unlessUnreadable([&] { return frame_.view ? locator.groundAt(*frame_.view, pixel) : std::nullopt; });
  if (!point) return text;
  const nav::Geodetic place = locator.world().toGeodetic(*point);
  return text + toQt(": " + selection_.placeStyle().placeText(locator.world(), place) + ", " +
                     selection_.placeStyle().heightText(locator.world(), place));
}

}  // namespace triptych::ui
