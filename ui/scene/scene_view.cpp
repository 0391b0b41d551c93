#include "ui/scene/scene_view.h"

#include <QVBoxLayout>

#include <vtkActor.h>
#include <vtkRenderer.h>

#include "ui/scene/actors.h"
#include "ui/scene/vtk_widget.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

Actor trackActor(const nav::WorldFrame& world, const Track& track) {
  Polyline points;
  for (const nav::TrajectoryPoint& point : track.trajectory) points.push_back(world.toWorld(point.position));
  return track.is_dotted ? pointsActor(points, track.colour, 3) : linesActor({points}, track.colour, 2);
}

/// One that is many times a camera's size would swallow the scene if it were solid.
Actor uncertaintyActor(const Uncertainty& uncertainty, double magnification, double camera_size, const QColor& colour) {
  const bool is_large = magnification * std::sqrt(uncertainty.covariance.diagonal().maxCoeff()) > 5 * camera_size;
  return (is_large ? ringsActor : ellipsoidActor)(uncertainty, magnification, faded(colour, 120));
}

Actor camerasActor(const app::Solution& solution, double size) {
  constexpr std::size_t kMostCameras = 70;
  std::vector<Polyline> edges;
  for (std::size_t i = 0; i < solution.frames.size(); i += solution.frames.size() / kMostCameras + 1) {
    if (solution.frames[i].world_from_camera)
      std::ranges::copy(frustumOf(solution.frames[i], size), std::back_inserter(edges));
  }
  return linesActor(edges, colours::kLabel.darker(115), 1);
}

}  // namespace

SceneView::SceneView(const Document& document, QWidget* parent)
    : QWidget(parent), document_(document), caption_(new QLabel) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->setSpacing(0);
  caption_->setMargin(3);
  caption_->setWordWrap(true);
  caption_->setStyleSheet("color: " + colours::kQuietText.name());
  layout->addWidget(caption_);
  if (!VtkWidget::isSupported()) {
    caption_->setText("The 3D view needs OpenGL 3.2, which this display lacks.");
    return;
  }
  canvas_ = new VtkWidget;
  canvas_->setAccessibleName("3D view");
  layout->insertWidget(0, canvas_, 1);
  connect(&document, &Document::flightChanged, this, &SceneView::showFlight);
  connect(&document, &Document::timeChanged, this, &SceneView::showCursor);
}

void SceneView::showFlight() {
  const OpenFlight& flight = document_.flight();
  const app::Solution& solution = flight.solution();
  const Eigen::AlignedBox3d bounds = flight.bounds();
  camera_size_ = 0.018 * std::max(bounds.diagonal().norm(), 1.0);
  magnification_ = flight.magnificationFor(1.2 * camera_size_);

  canvas_->makeCurrent();  // Actors free their buffers as they go.
  vtkRenderer& renderer = canvas_->renderer();
  renderer.RemoveAllViewProps();
  cursor_.clear();
  const bool has_relief = solution.relief.columns > 1;
  renderer.AddActor(has_relief ? terrainActor(flight)
                               : pointsActor(solution.tie_points, colours::kQuietText.lighter(), 2));
  for (const Track& track : flight.tracks) renderer.AddActor(trackActor(solution.world, track));
  renderer.AddActor(camerasActor(solution, camera_size_));
  for (const Uncertainty& uncertainty : flight.sampleUncertainties())
    renderer.AddActor(uncertaintyActor(uncertainty, magnification_, camera_size_, colours::kUncertainty));
  canvas_->frame(Eigen::AlignedBox3d(toScene(bounds.min())).extend(toScene(bounds.max())));
  const QString ellipsoids =
      magnification_ > 1 ? QString("Ellipsoids: 3σ, drawn ×%1. ").arg(magnification_) : "Ellipsoids: 3σ. ";
  caption_->setText((flight.has_results ? ellipsoids : "") + "Drag to orbit, right-drag to pan.");
}

void SceneView::showCursor() {
  const OpenFlight& flight = document_.flight();
  canvas_->makeCurrent();
  for (vtkActor* actor : std::exchange(cursor_, {})) canvas_->renderer().RemoveActor(actor);
  const auto add = [this](const Actor& actor) {
    canvas_->renderer().AddActor(actor);
    cursor_.push_back(actor);
  };
  if (const nav::TrajectoryPoint* point = flight.pointAt(document_.time())) {
    const Uncertainty uncertainty = flight.uncertaintyAt(*point);
    add(pointsActor({uncertainty.centre}, colours::kCursor, 7));
    add(uncertaintyActor(uncertainty, magnification_, camera_size_, colours::kCursor));
  }
  if (const app::FrameResult* frame = document_.frame(); frame != nullptr && frame->world_from_camera) {
    const Polyline& outline = frame->footprint;
    std::vector<Polyline> edges =
        outline.empty() ? frustumOf(*frame, 4 * camera_size_) : std::vector<Polyline>{outline};
    if (!outline.empty()) edges.front().push_back(outline.front());
    for (std::size_t i = 0; i < outline.size(); i += 4)
      edges.push_back({frame->world_from_camera->position, outline[i]});
    add(linesActor(edges, colours::kCursor, 1.5));
  }
  canvas_->update();
}

}  // namespace triptych::ui
