#include "ui/scene/actors.h"

#include <Eigen/Eigenvalues>
#include <opencv2/imgproc.hpp>
#include <vtkActor.h>
#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkImageData.h>
#include <vtkMatrix4x4.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkPolyDataMapper.h>
#include <vtkPolyDataNormals.h>
#include <vtkProperty.h>
#include <vtkSphereSource.h>
#include <vtkTexture.h>

#include "mosaic/image/map_image.h"
#include "nav/job/input_error.h"

namespace triptych::ui {
namespace {

constexpr QColor kBareGround(0x59, 0x63, 0x6b);

Actor actorOf(vtkPolyData* data, const QColor& colour) {
  const vtkNew<vtkPolyDataMapper> mapper;
  mapper->SetInputData(data);
  Actor actor = Actor::New();
  actor->SetMapper(mapper);
  actor->GetProperty()->SetColor(colour.redF(), colour.greenF(), colour.blueF());
  actor->GetProperty()->SetOpacity(colour.alphaF());
  return actor;
}

/// Fills `data` with the points, and returns a cell for each run of them.
vtkNew<vtkCellArray> addRuns(vtkPolyData& data, const std::vector<Polyline>& runs) {
  const vtkNew<vtkPoints> points;
  vtkNew<vtkCellArray> cells;
  for (const Polyline& run : runs) {
    if (run.empty()) continue;
    cells->InsertNextCell(static_cast<int>(run.size()));
    for (const Vector3d& point : run) cells->InsertCellPoint(points->InsertNextPoint(toScene(point).data()));
  }
  data.SetPoints(points);
  return cells;
}

/// Sets the surface's texture coordinates, and returns the orthomosaic as a texture.
vtkSmartPointer<vtkTexture> drape(const OpenFlight& flight, vtkPolyData& surface) {
  constexpr int kLongestSide = 2400;
  const cv::Size whole = flight.mosaic->size();
  const int step = static_cast<int>(std::bit_ceil(std::max(whole.width, whole.height) / kLongestSide + 1U));
  cv::Mat4b rgba =
      flight.mosaic->read({{}, whole}, {std::max(whole.width / step, 1), std::max(whole.height / step, 1)});
  const cv::Vec4b bare(kBareGround.red(), kBareGround.green(), kBareGround.blue(), 255);
  for (cv::Vec4b& pixel : rgba) pixel = pixel[3] < 255 ? bare : pixel;
  cv::rectangle(rgba, cv::Rect({}, rgba.size()), bare);  // The border's colour is repeated beyond the mosaic.
  const vtkNew<vtkImageData> image;
  image->SetDimensions(rgba.cols, rgba.rows, 1);
  image->AllocateScalars(VTK_UNSIGNED_CHAR, 3);
  cv::cvtColor(rgba, cv::Mat(rgba.size(), CV_8UC3, image->GetScalarPointer()), cv::COLOR_RGBA2RGB);

  const vtkNew<vtkFloatArray> coordinates;
  coordinates->SetNumberOfComponents(2);
  for (const Vector3d& point : flight.solution().relief.points) {
    const Vector2d pixel = flight.mosaic->pixelOf(flight.solution().world.toGeodetic(point)).value_or(Vector2d::Zero());
    coordinates->InsertNextTuple2(pixel.x() / whole.width, pixel.y() / whole.height);
  }
  surface.GetPointData()->SetTCoords(coordinates);
  auto texture = vtkSmartPointer<vtkTexture>::New();
  texture->SetInputData(image);
  texture->InterpolateOn();
  texture->MipmapOn();
  texture->SetWrap(vtkTexture::ClampToEdge);
  return texture;
}

}  // namespace

Actor linesActor(const std::vector<Polyline>& lines, const QColor& colour, float width) {
  const vtkNew<vtkPolyData> data;
  data->SetLines(addRuns(*data, lines));
  Actor actor = actorOf(data, colour);
  actor->GetProperty()->SetLineWidth(width);
  actor->GetProperty()->LightingOff();
  return actor;
}

Actor pointsActor(const std::vector<Vector3d>& points, const QColor& colour, float size) {
  const vtkNew<vtkPolyData> data;
  data->SetVerts(addRuns(*data, {points}));
  Actor actor = actorOf(data, colour);
  actor->GetProperty()->SetPointSize(size);
  actor->GetProperty()->LightingOff();
  return actor;
}

Actor ellipsoidActor(const Uncertainty& uncertainty, double magnification, const QColor& colour) {
  const vtkNew<vtkSphereSource> sphere;
  sphere->SetRadius(1);
  sphere->SetThetaResolution(20);
  sphere->SetPhiResolution(14);
  sphere->Update();
  Matrix3d scene_from_world;
  scene_from_world << 0, 1, 0, 1, 0, 0, 0, 0, -1;
  const Matrix3d covariance =
      scene_from_world * uncertainty.covariance * scene_from_world + 1e-6 * Matrix3d::Identity();
  Eigen::Matrix<double, 4, 4, Eigen::RowMajor> scene_from_sphere = Eigen::Matrix4d::Identity();
  scene_from_sphere.topLeftCorner<3, 3>() =
      magnification * Eigen::SelfAdjointEigenSolver<Matrix3d>(covariance).operatorSqrt();
  scene_from_sphere.topRightCorner<3, 1>() = toScene(uncertainty.centre);
  const vtkNew<vtkMatrix4x4> matrix;
  matrix->DeepCopy(scene_from_sphere.data());
  Actor actor = actorOf(sphere->GetOutput(), colour);
  actor->SetUserMatrix(matrix);
  actor->GetProperty()->SetAmbient(0.35);
  actor->GetProperty()->BackfaceCullingOn();
  return actor;
}

Actor ringsActor(const Uncertainty& uncertainty, double magnification, const QColor& colour) {
  constexpr int kSides = 48;
  const Eigen::SelfAdjointEigenSolver<Matrix3d> solver(uncertainty.covariance);
  const Matrix3d axes =
      magnification * solver.eigenvectors() * solver.eigenvalues().cwiseMax(0).cwiseSqrt().asDiagonal();
  std::vector<Polyline> rings(3);
  for (int ring = 0; ring < 3; ++ring) {
    for (int i = 0; i <= kSides; ++i) {
      const double angle = 2 * kPi * i / kSides;
      rings[ring].emplace_back(uncertainty.centre + std::cos(angle) * axes.col(ring) +
                               std::sin(angle) * axes.col((ring + 1) % 3));
    }
  }
  return linesActor(rings, colour, 1);
}

Actor terrainActor(const OpenFlight& flight) {
  const app::Relief& relief = flight.solution().relief;
  const vtkNew<vtkPolyData> surface;
  addRuns(*surface, {relief.points});
  const vtkNew<vtkCellArray> quads;
  for (vtkIdType node = 0; node + relief.columns + 1 < std::ssize(relief.points); ++node) {
    if ((node + 1) % relief.columns != 0)
      quads->InsertNextCell({node, node + 1, node + relief.columns + 1, node + relief.columns});
  }
  surface->SetPolys(quads);
  vtkSmartPointer<vtkTexture> texture;
  try {
    if (flight.mosaic) texture = drape(flight, *surface);
  } catch (const InputError&) {
    texture = nullptr;  // The map view reports the error.
  }
  const vtkNew<vtkPolyDataNormals> smooth;
  smooth->SetInputData(surface);
  smooth->SplittingOff();
  smooth->Update();
  Actor actor = actorOf(smooth->GetOutput(), texture != nullptr ? QColor(Qt::white) : kBareGround);
  actor->SetTexture(texture);
  actor->GetProperty()->SetAmbient(0.55);
  actor->GetProperty()->SetDiffuse(0.75);
  return actor;
}

std::vector<Polyline> frustumOf(const app::FrameResult& frame, double depth) {
  const nav::Pose& pose = *frame.world_from_camera;
  const double right = frame.camera.width - 1;
  const double bottom = frame.camera.height - 1;
  std::vector<Polyline> edges(1);
  for (const Vector2d& corner :
       {Vector2d(0, 0), Vector2d(right, 0), Vector2d(right, bottom), Vector2d(0, bottom), Vector2d(0, 0)}) {
    const Vector3d end = frame.posed().ray(corner).at(depth);
    edges.front().push_back(end);
    edges.push_back({pose.position, end});
  }
  return edges;
}

}  // namespace triptych::ui
