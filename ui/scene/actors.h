#pragma once

#include <vtkSmartPointer.h>

#include "ui/document/open_flight.h"
#include "ui/scene/eye.h"

class vtkActor;

/// The VTK actors of the 3D view. They take points in the world frame (NED), and draw them in ENU.
namespace triptych::ui {

using Actor = vtkSmartPointer<vtkActor>;
using Polyline = std::vector<Vector3d>;

Actor linesActor(const std::vector<Polyline>& lines, const QColor& colour, float width);
Actor pointsActor(const std::vector<Vector3d>& points, const QColor& colour, float size);
Actor ellipsoidActor(const Uncertainty& uncertainty, double magnification, const QColor& colour);
/// An ellipsoid as its three principal rings, which hide nothing.
Actor ringsActor(const Uncertainty& uncertainty, double magnification, const QColor& colour);
/// The relief, which must not be empty, with the mosaic draped on it if there is one that can be read.
Actor terrainActor(const OpenFlight& flight);

/// The edges of a frame's view frustum, `depth` long. The frame must have a pose.
std::vector<Polyline> frustumOf(const app::FrameResult& frame, double depth);

}  // namespace triptych::ui
