#include "mosaic/registration/mosaic_alignment.h"

#include <opencv2/imgproc.hpp>
#include <tbb/parallel_for.h>

#include "mosaic/registration/patch_search.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

/// Zero where it is not opaque.
cv::Mat1b opaqueGrey(const cv::Mat4b& rgba, const cv::Size& size) {
  cv::Mat4b small;
  cv::resize(rgba, small, size, 0, 0, cv::INTER_AREA);
  cv::Mat1b grey;
  cv::Mat1b alpha;
  cv::cvtColor(small, grey, cv::COLOR_RGBA2GRAY);
  cv::extractChannel(small, alpha, 3);
  return cv::max(grey, 1) & (alpha > 250);
}

/// By phase correlation of their fine detail, which has neither their exposure nor their outlines.
cv::Vec2f wholeShift(const cv::Mat1b& fixed, const cv::Mat1b& moving) {
  const auto detailOf = [](const cv::Mat1b& grey) {
    cv::Mat1f detail = blurredWithin(cv::Mat1f(grey), grey, 1) - blurredWithin(cv::Mat1f(grey), grey, 4);
    cv::copyMakeBorder(detail.setTo(0, grey == 0), detail, 0, grey.rows / 2, 0, grey.cols / 2, cv::BORDER_CONSTANT);
    return detail;
  };
  const cv::Point2d shift = cv::phaseCorrelate(detailOf(fixed), detailOf(moving));
  return cv::Vec2d(shift.x, shift.y);
}

cv::Mat movedBy(const cv::Mat& picture, const cv::Mat2f& shifts) {
  cv::Mat2f sources = shifts.clone();
  sources.forEach([](cv::Vec2f& source, const int* at) {
    source += cv::Vec2f(static_cast<float>(at[1]), static_cast<float>(at[0]));
  });
  cv::Mat moved;
  cv::remap(picture, moved, sources, {}, cv::INTER_LINEAR);
  return moved;
}

/// What is left of the shift at each node of a mesh.
struct MeshMatches {
  MeshMatches(const cv::Mat1b& fixed, const cv::Mat1b& moved, int reach)
      : shifts(cv::Mat2f::zeros(meshSizeFor(fixed.size()))),
        found(cv::Mat1b::zeros(shifts.size())),
        shared(found.clone()) {
    constexpr int kHalfSide = 20;
    tbb::parallel_for(0, shifts.rows, [&](int row) {
      for (int column = 0; column < shifts.cols; ++column) {
        const Vector2d node = meshNodeAt(column, row);
        const cv::Point at(cvRound(node.x()), cvRound(node.y()));
        if (!cv::Rect({}, fixed.size()).contains(at) || fixed(at) == 0 || moved(at) == 0) continue;
        shared(row, column) = 255;
        const auto shift = findPatch(fixed, moved, node, kHalfSide, reach);
        if (shift)
          std::tie(shifts(row, column), found(row, column)) = std::pair(cv::Vec2d(shift->x(), shift->y()), 255);
      }
    });
  }

  [[nodiscard]] double share() const { return 1.0 * cv::countNonZero(found) / std::max(cv::countNonZero(shared), 1); }

  /// The pixels within two nodes of a match.
  [[nodiscard]] cv::Mat1b nearFound(const cv::Size& picture) const {
    cv::Mat1b near;
    cv::dilate(found, near, cv::Mat::ones(5, 5, CV_8U));
    cv::resize(near, near, near.size() * kMeshCell, 0, 0, cv::INTER_NEAREST);
    return near(cv::Rect({kMeshCell, kMeshCell}, picture));
  }

  /// Gaps take their neighbours' shifts. A lone patch is overruled, as it may follow something that has moved.
  [[nodiscard]] cv::Mat2f smoothed() const {
    cv::Mat2f filled = blurredWithin(shifts, found, 2);
    shifts.copyTo(filled, found);
    cv::medianBlur(filled.clone(), filled, 3);
    return filled;
  }

  cv::Mat2f shifts;
  cv::Mat1b found;
  cv::Mat1b shared;
};

}  // namespace

cv::Mat blurredWithin(const cv::Mat& values, const cv::Mat1b& mask, double sigma) {
  cv::Mat sums = cv::Mat::zeros(values.size(), values.type());
  cv::Mat weights = sums.clone();
  values.copyTo(sums, mask);
  weights.setTo(cv::Scalar::all(1), mask);
  for (cv::Mat* part : {&sums, &weights}) cv::GaussianBlur(*part, *part, {}, sigma);
  return sums / (weights + cv::Scalar::all(1e-6));
}

std::optional<Alignment> alignMosaics(const cv::Mat4b& fixed, const cv::Mat4b& moving, Progress& progress) {
  constexpr double kCoarsestSide = 400;
  constexpr double kLeastShare = 0.2;
  const int levels = std::max(static_cast<int>(std::log2(std::max(fixed.cols, fixed.rows) / kCoarsestSide)), 0);
  progress.begin("Registering the mosaics", levels + 2);
  Alignment alignment;
  cv::Mat2f shifts;
  // The coarsest level is done twice, as its first round starts from one shift for all.
  for (int round = 0; round <= levels + 1; ++round) {
    const int step = 1 << std::min(levels, levels + 1 - round);
    const cv::Size size((fixed.cols + step - 1) / step, (fixed.rows + step - 1) / step);
    const cv::Mat1b first = opaqueGrey(fixed, size);
    const cv::Mat1b second = opaqueGrey(moving, size);
    if (round == 0) shifts = cv::Mat2f(size, wholeShift(first, second));
    cv::resize(shifts * (1.0 * size.width / shifts.cols), shifts, size);
    const MeshMatches matches(first, movedBy(second, shifts), round == 0 ? 14 : 5);
    shifts += spreadMesh(matches.smoothed(), size);
    if (round == 1 && matches.share() < kLeastShare) return std::nullopt;
    if (round == 1) cv::resize(matches.nearFound(size), alignment.is_checked, fixed.size(), 0, 0, cv::INTER_NEAREST);
    progress.advance();
  }
  alignment.moved = movedBy(moving, shifts);
  const MeshMatches left(opaqueGrey(fixed, fixed.size()), opaqueGrey(alignment.moved, fixed.size()), 5);
  std::array<std::vector<double>, 3> samples;
  std::vector<cv::Point> nodes;
  cv::findNonZero(left.found, nodes);
  if (nodes.empty()) return std::nullopt;
  for (const cv::Point& node : nodes) {
    const Vector2d at = meshNodeAt(node.x, node.y);
    for (const int axis : {0, 1}) samples.at(axis).push_back(shifts(cvRound(at.y()), cvRound(at.x()))[axis]);
    samples[2].push_back(cv::norm(left.shifts(node)));
  }
  alignment.shift_px = {nav::median(samples[0]), nav::median(samples[1])};
  std::tie(alignment.matched_share, alignment.misfit_px) = std::pair(left.share(), nav::median(samples[2]));
  return alignment;
}

}  // namespace triptych::mosaic
