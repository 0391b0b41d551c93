#include "ui/scene/scene_renderer.h"

#include <QOffscreenSurface>
#include <QOpenGLContext>

#include <vtkActor.h>
#include <vtkCamera.h>
#include <vtkGenericOpenGLRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkUnsignedCharArray.h>

#include "nav/filter/track_breaks.h"
#include "ui/document/open_group.h"
#include "ui/scene/actors.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

Actor trackActor(const nav::WorldFrame& world, const Track& track) {
  Polyline points;
  std::vector<Polyline> lines;
  for (const auto stretch : nav::stretchesOf(track.trajectory)) {
    lines.emplace_back();
    for (const nav::TrajectoryPoint& point : stretch)
      lines.back().push_back(points.emplace_back(world.toWorld(point.position)));
  }
  return track.style == Qt::NoPen
             ? pointsActor(points, track.colour, 2)
             : linesActor(lines, track.colour, track.layer == Layer::kBest || track.layer == Layer::kVehicles ? 3 : 1);
}

double sizeInCameras(const Uncertainty& uncertainty, const SceneScale& scale) {
  return scale.magnification * std::sqrt(uncertainty.covariance.diagonal().maxCoeff()) / scale.camera_size;
}

/// An ellipsoid many times a camera's size is drawn as rings, as a solid one would hide the scene.
Actor uncertaintyActor(const Uncertainty& uncertainty, const SceneScale& scale, const QColor& colour) {
  const bool is_large = sizeInCameras(uncertainty, scale) > 5;
  return (is_large ? ringsActor : ellipsoidActor)(uncertainty, scale.magnification, faded(colour, 90));
}

Actor camerasActor(const app::Solution& solution, double size) {
  constexpr std::size_t kMostCameras = 40;
  std::vector<Polyline> edges;
  for (std::size_t i = 0; i < solution.frames.size(); i += solution.frames.size() / kMostCameras + 1) {
    if (solution.frames[i].world_from_camera)
      std::ranges::copy(frustumOf(solution.frames[i], size), std::back_inserter(edges));
  }
  return linesActor(edges, colours::kLabel.darker(115), 1);
}

/// Draws each cooperative update as an arch from the stored frame to the querying frame. Straight lines would be hidden
/// by the tracks.
Actor linksActor(const OpenFlight& flight, double height) {
  constexpr int kSteps = 12;
  std::vector<Polyline> arches;
  for (const Link& link : flight.group->links) {
    const auto given = flight.group->cameraOf(link.frames[0]);
    const auto asked = flight.group->cameraOf(link.frames[2]);
    if (!link.record->accepted || !given || !asked) continue;
    Polyline& arch = arches.emplace_back();
    for (int step = 0; step <= kSteps; ++step) {
      const double share = 1.0 * step / kSteps;
      arch.emplace_back((1 - share) * flight.solution().world.toWorld(*given) +
                        share * flight.solution().world.toWorld(*asked) -
                        4 * share * (1 - share) * height * Vector3d::UnitZ());
    }
  }
  return linesActor(arches, colours::kLink, 1.5);
}

/// Each corner stands on a post, so that the terrain does not hide it.
std::vector<Actor> markActors(const Shot& shot, double height) {
  std::vector<Actor> actors;
  for (const app::PlacedMark& placed : shot.marks) {
    if (placed.places.empty()) continue;
    Polyline tops;
    std::vector<Polyline> lines;
    for (const nav::Geodetic& place : placed.places) {
      const Vector3d foot = shot.flight->solution().world.toWorld(place);
      lines.push_back({foot, tops.emplace_back(foot - height * Vector3d::UnitZ())});
    }
    if (placed.mark.shape == app::Annotation::Shape::kArea) tops.push_back(tops.front());
    lines.push_back(tops);
    const QColor colour(toQt(placed.mark.colour));
    actors.insert(actors.end(), {linesActor(lines, colour, 2), pointsActor(tops, colour, 6)});
  }
  return actors;
}

std::vector<Actor> cursorActors(const Shot& shot, const SceneScale& scale) {
  const OpenFlight& flight = *shot.flight;
  std::vector<Actor> actors = markActors(shot, scale.camera_size);
  if (const nav::TrajectoryPoint* point = flight.pointAt(shot.time)) {
    const Uncertainty uncertainty = flight.uncertaintyAt(*point);
    actors.push_back(pointsActor({uncertainty.centre}, colours::kCursor, 7));
    if (shot.shows_uncertainty) actors.push_back(uncertaintyActor(uncertainty, scale, colours::kCursor));
  }
  for (const OpenFlight* other : flight.companions()) {
    if (other->has_results && shot.time >= other->start_t && shot.time <= other->end_t)
      actors.push_back(
          pointsActor({flight.solution().world.toWorld(other->pointAt(shot.time)->position)}, other->colour(), 9));
  }
  if (shot.frame < 0 || !flight.solution().frames[shot.frame].world_from_camera) return actors;
  const app::FrameResult& frame = flight.solution().frames[shot.frame];
  const Polyline& outline = frame.footprint;
  std::vector<Polyline> edges =
      outline.empty() ? frustumOf(frame, 4 * scale.camera_size) : std::vector<Polyline>{outline};
  if (!outline.empty()) edges.front().push_back(outline.front());
  for (std::size_t i = 0; i < outline.size(); i += 4) edges.push_back({frame.world_from_camera->position, outline[i]});
  actors.push_back(linesActor(edges, colours::kCursor, 1.5));
  return actors;
}

}  // namespace

SceneScale::SceneScale(const OpenFlight& flight)
    : camera_size(0.018 * std::max(flight.bounds().diagonal().norm(), 1.0)),
      magnification(flight.magnificationFor(1.2 * camera_size)) {}

struct SceneRenderer::Stage {
  explicit Stage(QOffscreenSurface& surface) {
    context.setFormat(surface.requestedFormat());
    if (!context.create() || context.isOpenGLES() || context.format().version() < qMakePair(3, 2) ||
        !context.makeCurrent(&surface))
      return;
    window = vtkSmartPointer<vtkGenericOpenGLRenderWindow>::New();
    window->SetFrameBlitModeToNoBlit();
    window->SetMultiSamples(0);
    window->AddRenderer(renderer);
    window->SetIsCurrent(true);
    window->OpenGLInit();
    renderer->SetBackground(colours::kBackdrop.redF(), colours::kBackdrop.greenF(), colours::kBackdrop.blueF());
    renderer->UseFXAAOn();
  }
  ~Stage() {
    if (window != nullptr) window->Finalize();
  }

  void build(const SharedFlight& shown) {
    flight = shown;
    scale.emplace(*flight);
    const app::Solution& solution = flight->solution();
    renderer->RemoveAllViewProps();
    if (solution.relief.columns > 1) renderer->AddActor(terrainActor(*flight));
    renderer->AddActor(tie_points = pointsActor(solution.tie_points, colours::kBefore, 1));
    for (const Track& track : flight->tracks) renderer->AddActor(trackActor(solution.world, track));
    renderer->AddActor(camerasActor(solution, scale->camera_size));
    if (flight->group != nullptr) renderer->AddActor(linksActor(*flight, 3 * scale->camera_size));
    ellipsoids.clear();
    for (const Uncertainty& uncertainty : flight->sampleUncertainties()) {
      // Very large ellipsoids would only hide the scene. The one at the cursor is always drawn.
      if (sizeInCameras(uncertainty, *scale) < 20)
        renderer->AddActor(ellipsoids.emplace_back(uncertaintyActor(uncertainty, *scale, colours::kUncertainty)));
    }
  }

  QOpenGLContext context;
  vtkSmartPointer<vtkGenericOpenGLRenderWindow> window;
  vtkNew<vtkRenderer> renderer;
  SharedFlight flight;
  std::optional<SceneScale> scale;
  Actor tie_points;
  std::vector<Actor> ellipsoids;
};

SceneRenderer::SceneRenderer(QOffscreenSurface& surface) : surface_(surface) {}

SceneRenderer::~SceneRenderer() = default;

QImage SceneRenderer::render(const Shot& shot) {
  if (!stage_) stage_ = std::make_unique<Stage>(surface_);
  Stage& stage = *stage_;
  if (stage.window == nullptr) return {};
  if (stage.flight != shot.flight) stage.build(shot.flight);
  stage.tie_points->SetVisibility(shot.shows_tie_points);
  for (const Actor& ellipsoid : stage.ellipsoids) ellipsoid->SetVisibility(shot.shows_uncertainty);

  vtkCamera& camera = *stage.renderer->GetActiveCamera();
  camera.SetPosition(shot.eye.position().data());
  camera.SetFocalPoint(shot.eye.focus.data());
  camera.SetViewUp(0, 0, 1);
  camera.SetViewAngle(degrees(Eye::kViewAngle));
  camera.SetClippingRange(shot.eye.distance / 100, 10 * shot.eye.distance + 500 * stage.scale->camera_size);
  const int width = shot.pixels.width();
  const int height = shot.pixels.height();
  stage.window->SetSize(width, height);
  const std::vector<Actor> cursor = cursorActors(shot, *stage.scale);
  for (const Actor& actor : cursor) stage.renderer->AddActor(actor);
  stage.window->Render();
  for (const Actor& actor : cursor) stage.renderer->RemoveActor(actor);

  const vtkNew<vtkUnsignedCharArray> rgb;
  stage.window->GetPixelData(0, 0, width - 1, height - 1, 1, rgb, 0);
  QImage image = QImage(rgb->GetPointer(0), width, height, 3L * width, QImage::Format_RGB888)
                     .convertToFormat(QImage::Format_RGB32)
                     .mirrored();
  image.setDevicePixelRatio(shot.pixel_ratio);
  return image;
}

}  // namespace triptych::ui
