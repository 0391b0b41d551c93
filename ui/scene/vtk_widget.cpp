#include "ui/scene/vtk_widget.h"

#include <QMouseEvent>
#include <QOpenGLContext>
#include <QOpenGLFunctions>

#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>
#include <vtkRenderer.h>

#include "ui/style/style.h"

namespace triptych::ui {

bool VtkWidget::isSupported() {
  QOpenGLContext context;
  return context.create() && !context.isOpenGLES() && context.format().version() >= qMakePair(3, 2);
}

VtkWidget::VtkWidget(QWidget* parent) : QOpenGLWidget(parent) {
  setMinimumSize(200, 140);
  window_->SetReadyForRendering(false);
  window_->SetFrameBlitModeToBlitToCurrent();
  window_->SetMultiSamples(0);
  window_->AddRenderer(renderer_);
  renderer_->SetBackground(colours::kBackdrop.redF(), colours::kBackdrop.greenF(), colours::kBackdrop.blueF());
  renderer_->SetBackgroundAlpha(1);
  renderer_->UseFXAAOn();
}

VtkWidget::~VtkWidget() {
  if (context() != nullptr) context()->disconnect(this);
  releaseGraphics();
}

void VtkWidget::releaseGraphics() {
  if (!window_->GetReadyForRendering()) return;
  makeCurrent();
  window_->Finalize();
  window_->SetReadyForRendering(false);
  doneCurrent();
}

void VtkWidget::frame(const Eigen::AlignedBox3d& box) {
  home_ = box;
  focus_ = box.center();
  distance_ = 1.15 * std::max(box.diagonal().norm(), 1.0);
  azimuth_ = radians(-110);
  elevation_ = radians(30);
  update();
}

Vector3d VtkWidget::towardsEye() const {
  return {std::cos(azimuth_) * std::cos(elevation_), std::sin(azimuth_) * std::cos(elevation_), std::sin(elevation_)};
}

void VtkWidget::initializeGL() {
  connect(context(), &QOpenGLContext::aboutToBeDestroyed, this, &VtkWidget::releaseGraphics);
  window_->SetIsCurrent(true);
  window_->SetReadyForRendering(true);
  window_->OpenGLInit();
}

void VtkWidget::paintGL() {
  vtkCamera& camera = *renderer_->GetActiveCamera();
  const Vector3d eye = focus_ + distance_ * towardsEye();
  camera.SetPosition(eye.data());
  camera.SetFocalPoint(focus_.data());
  camera.SetViewUp(0, 0, 1);
  camera.SetClippingRange(distance_ / 100, 10 * (distance_ + home_.diagonal().norm()));

  const QSize pixels = size() * devicePixelRatioF();
  window_->SetSize(pixels.width(), pixels.height());
  // Qt has changed the context's state behind VTK's back, and expects it back as it was.
  vtkOpenGLState& state = *window_->GetState();
  state.Reset();
  state.Push();
  state.vtkglDepthFunc(GL_LEQUAL);
  window_->Render();
  state.Pop();

  // Translucent actors leave the picture itself translucent, which Qt would blend with whatever lies behind.
  QOpenGLFunctions& gl = *context()->functions();
  gl.glColorMask(GL_FALSE, GL_FALSE, GL_FALSE, GL_TRUE);
  gl.glClearColor(0, 0, 0, 1);
  gl.glClear(GL_COLOR_BUFFER_BIT);
  gl.glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
}

void VtkWidget::wheelEvent(QWheelEvent* event) {
  const double size = std::max(home_.diagonal().norm(), 1.0);
  distance_ = std::clamp(distance_ / std::pow(1.2, event->angleDelta().y() / 120.0), size / 1000, size * 100);
  update();
}

void VtkWidget::mousePressEvent(QMouseEvent* event) {
  dragged_to_ = event->position();
}

void VtkWidget::mouseMoveEvent(QMouseEvent* event) {
  const QPointF step = (event->position() - std::exchange(dragged_to_, event->position())) / height();
  if (event->buttons() == Qt::LeftButton) {
    azimuth_ -= kPi * step.x();
    elevation_ = std::clamp(elevation_ + kPi * step.y(), radians(-89), radians(89));
  } else {
    const Vector3d right = Vector3d::UnitZ().cross(towardsEye()).normalized();
    const double view_height = 2 * distance_ * std::tan(radians(renderer_->GetActiveCamera()->GetViewAngle()) / 2);
    focus_ += view_height * (step.y() * towardsEye().cross(right) - step.x() * right);
  }
  update();
}

void VtkWidget::mouseDoubleClickEvent(QMouseEvent* /*event*/) {
  frame(home_);
}

}  // namespace triptych::ui
