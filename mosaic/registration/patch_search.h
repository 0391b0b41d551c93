#pragma once

#include <optional>

#include <opencv2/core/mat.hpp>

#include "nav/geometry/algebra.h"

namespace triptych::mosaic {

/// The spacing of a mesh's nodes, in pixels.
constexpr int kMeshCell = 32;

/// How many nodes a mesh needs to cover a picture. It has one to spare beyond each edge.
cv::Size meshSizeFor(const cv::Size& picture);
Vector2d meshNodeAt(int column, int row);
/// Interpolates a mesh's values to every pixel.
cv::Mat2f spreadMesh(const cv::Mat2f& mesh, const cv::Size& picture);

/// How far the patch around `centre` has moved from one grey picture to another, by normalised correlation. A value of
/// zero stands for no pixel. Nothing if the patch is flat, is not whole, or is not found within `reach` pixels.
std::optional<Vector2d> findPatch(const cv::Mat1b& from, const cv::Mat1b& to, const Vector2d& centre, int half_side,
                                  int reach);

}  // namespace triptych::mosaic
