#include "ui/scene/scene_view.h"

#include <QBoxLayout>
#include <QCheckBox>
#include <QMouseEvent>
#include <utility>

#include "ui/style/painting.h"
#include "ui/style/style.h"

namespace triptych::ui {

SceneView::SceneView(const Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      follows_(new QCheckBox("Follow")),
      tie_points_(new QCheckBox("Tie points")),
      uncertainty_(new QCheckBox("3σ")),
      renderer_(std::make_unique<SceneRenderer>(surface_)),
      task_(
          [this](QImage picture) {
            lacks_open_gl_ = picture.isNull();
            picture_ = std::move(picture);
            update();
          },
          &render_thread_),
      refresh_(*this, [this] { requestPicture(); }) {
  setMinimumSize(220, 140);
  setAccessibleName("3D view");
  render_thread_.setMaxThreadCount(1);
  render_thread_.setExpiryTimeout(-1);
  follows_->setObjectName("Follow");
  follows_->setToolTip("Keep the aircraft in the middle, and look from behind it");
  uncertainty_->setChecked(true);
  auto* switches = new QHBoxLayout;
  for (QCheckBox* box : {follows_, tie_points_, uncertainty_}) {
    switches->addWidget(box);
    connect(box, &QCheckBox::toggled, this, [this] { refresh_.request(); });
  }
  switches->addStretch();
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 0, 4, 2);
  layout->addStretch();
  layout->addLayout(switches);
  connect(follows_, &QCheckBox::toggled, this, [this](bool follows) {
    fit();
    if (follows) eye_.distance /= 2;
  });
  connect(&document, &Document::flightChanged, this, &SceneView::showFlight);
  connect(&document, &Document::marksPlaced, this, [this] { refresh_.request(); });
  connect(&selection, &Selection::timeChanged, this, [this] { refresh_.request(); });
}

// The renderer's OpenGL context must be destroyed on its own thread.
SceneView::~SceneView() {
  task_.abandon();
  render_thread_.start([this] { renderer_.reset(); });
  render_thread_.waitForDone();
}

void SceneView::showFlight(bool is_another_project) {
  const OpenFlight& flight = document_.flight();
  const double magnification = SceneScale(flight).magnification;
  uncertainty_->setText(magnification > 1 ? QString("3σ, drawn ×%1").arg(magnification) : "3σ");
  if (flight.has_results && flight.solution().relief.points.empty()) tie_points_->setChecked(true);
  if (is_another_project) picture_ = {};
  const bool is_another_vehicle = std::exchange(vehicle_, flight.project.focus) != flight.project.focus;
  if (is_another_project || is_another_vehicle || is_fitted_) fit();
  refresh_.request();
}

QSize SceneView::pictureSize() const {
  return {width(), std::max(height() - follows_->sizeHint().height() - 4, 1)};
}

void SceneView::fit() {
  const Eigen::AlignedBox3d box = document_.flight().bounds();
  extent_m_ = std::max(box.diagonal().norm(), 1.0);
  const double narrowness = 1.0 * pictureSize().height() / std::max(width(), 1);
  eye_ = {toScene(box.center()), std::max(1.2, 1.9 * narrowness) * extent_m_};
  is_fitted_ = true;
  refresh_.request();
}

void SceneView::requestPicture() {
  if (lacks_open_gl_ || !document_.isOpen()) return;
  if (!surface_.isValid()) {
    QSurfaceFormat format;  // What VTK needs.
    format.setVersion(3, 2);
    format.setProfile(QSurfaceFormat::CoreProfile);
    surface_.setFormat(format);
    surface_.create();
  }
  const OpenFlight& flight = document_.flight();
  if (const nav::TrajectoryPoint* point = flight.pointAt(selection_.time());
      point != nullptr && follows_->isChecked()) {
    eye_.focus = toScene(flight.solution().world.toWorld(point->position));
    if (is_fitted_ && std::isfinite(point->attitude.z())) eye_.azimuth = -kPi / 2 - point->attitude.z();
  }
  const Shot shot{document_.sharedFlight(),
                  selection_.time(),
                  selection_.frameNumber(),
                  eye_,
                  pictureSize() * devicePixelRatioF(),
                  devicePixelRatioF(),
                  tie_points_->isChecked(),
                  uncertainty_->isChecked(),
                  document_.marks()};
  task_.request([renderer = renderer_.get(), shot] { return renderer->render(shot); });
}

void SceneView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  const QRect area({}, pictureSize());
  painter.fillRect(area, colours::kBackdrop);
  painter.setClipRect(area);
  painter.drawImage(area.center() - QRectF({}, picture_.deviceIndependentSize()).center().toPoint() + QPoint(1, 1),
                    picture_);
  painter.setPen(colours::kLabel);
  if (lacks_open_gl_) {
    return painter.drawText(area.adjusted(12, 0, -12, 0), Qt::AlignCenter | Qt::TextWordWrap,
                            "The 3D view needs OpenGL 3.2, which this display lacks. The other views do not.");
  }
  painter.setRenderHint(QPainter::Antialiasing);
  const QPointF hub(26, area.bottom() - 26);
  for (const auto& [axis, name] : {std::pair(0, "E"), std::pair(1, "N")}) {
    const QPointF along(eye_.right()[axis], -eye_.up()[axis]);
    painter.drawLine(hub, hub + 13 * along);
    painter.drawText(QRectF(hub + 21 * along - QPointF(12, 9), QSizeF(24, 18)), Qt::AlignCenter, name);
  }
}

void SceneView::resizeEvent(QResizeEvent* /*event*/) {
  if (is_fitted_ && !follows_->isChecked()) fit();
  refresh_.request();
}

void SceneView::wheelEvent(QWheelEvent* event) {
  eye_.distance =
      std::clamp(eye_.distance / std::pow(1.2, event->angleDelta().y() / 120.0), extent_m_ / 1000, extent_m_ * 100);
  is_fitted_ = is_fitted_ && follows_->isChecked();
  refresh_.request();
}

void SceneView::mousePressEvent(QMouseEvent* event) {
  pressed_at_ = pointer_ = event->position();
}

void SceneView::mouseMoveEvent(QMouseEvent* event) {
  const QPointF step = (event->position() - std::exchange(pointer_, event->position())) / height();
  if (event->buttons() == Qt::LeftButton) {
    eye_.azimuth -= kPi * step.x();
    eye_.elevation = std::clamp(eye_.elevation + kPi * step.y(), radians(-89), radians(89));
  } else {
    eye_.focus += 2 * eye_.distance * std::tan(Eye::kViewAngle / 2) * (step.y() * eye_.up() - step.x() * eye_.right());
  }
  is_fitted_ = false;
  refresh_.request();
}

std::optional<QPointF> SceneView::placeOf(int frame) const {
  const auto& pose = document_.flight().solution().frames[frame].world_from_camera;
  return pose ? eye_.project(toScene(pose->position), pictureSize()) : std::nullopt;
}

void SceneView::mouseReleaseEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton || (event->position() - pressed_at_).manhattanLength() > 4) return;
  std::pair<double, int> nearest{20, -1};  // Pixels away, and the frame.
  for (int frame = 0; frame < std::ssize(document_.flight().solution().frames); ++frame) {
    if (const auto place = placeOf(frame))
      nearest = std::min(nearest, {QLineF(*place, event->position()).length(), frame});
  }
  selection_.setFrame(nearest.second);
}

void SceneView::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  pressed_at_ = {-100, -100};
  follows_->setChecked(false);
  fit();
}

}  // namespace triptych::ui
