#include "mosaic/dense/stereo_plan.h"

#include <map>
#include <set>

#include <tbb/parallel_for.h>

#include "mosaic/global/mosaic_grid.h"
#include "nav/geometry/statistics.h"

namespace triptych::mosaic {
namespace {

constexpr double kMatchedSide = 1000;  // px. Frames are matched at about this size, at most.

using Node = std::pair<int, int>;  // Its column and row, in a coarse lattice over the grid.

/// Which frames see which nodes.
class Coverage {
 public:
  Coverage(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
           const terrain::MapGrid& grid, int step)
      : step_(step), nodes_(frames.size()) {
    constexpr double kSteepestMatched = radians(62);
    for (int frame = 0; frame < std::ssize(frames); ++frame) {
      if (!frames[frame].is_matched) continue;
      const nav::PosedCamera posed{frames[frame].camera, frames[frame].world_from_camera, frames[frame].shutter};
      Eigen::AlignedBox2d box;
      for (const Vector3d& point : frames[frame].footprint) box.extend(grid.pixelOf(world.toGeodetic(point)).value());
      box.clamp(Eigen::AlignedBox2d(Vector2d::Zero(), Vector2d(grid.width, grid.height)));
      for (int column = cvCeil(box.min().x() / step); column * step <= box.max().x(); ++column) {
        for (int row = cvCeil(box.min().y() / step); row * step <= box.max().y(); ++row) {
          const auto [at, is_new] = points_.try_emplace({column, row});
          if (is_new) at->second = groundUnder(world, ground, grid, step * Vector2d(column, row));
          const auto pixel = at->second ? posed.project(*at->second) : std::nullopt;
          if (!pixel || !posed.camera.contains(*pixel) ||
              (*at->second - posed.world_from_camera.position).normalized().z() < std::cos(kSteepestMatched))
            continue;
          nodes_[frame].push_back(at->first);
          frames_[at->first].push_back(frame);
        }
      }
    }
  }

  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] const Vector3d& pointOf(const Node& node) const { return points_.at(node).value(); }
  [[nodiscard]] std::size_t countOf(int frame) const { return nodes_[frame].size(); }

  [[nodiscard]] std::vector<Node> sharedBy(int first, int second) const {
    std::vector<Node> shared;
    std::ranges::set_intersection(nodes_[first], nodes_[second], std::back_inserter(shared));
    return shared;
  }

  /// Where very many frames see a node, a sample of them.
  [[nodiscard]] std::set<int> neighboursOf(int frame) const {
    constexpr std::size_t kMostAtNode = 30;
    std::set<int> neighbours;
    for (const Node& node : nodes_[frame]) {
      const std::vector<int>& all = frames_.at(node);
      for (std::size_t i = 0; i < all.size(); i += 1 + all.size() / kMostAtNode) neighbours.insert(all[i]);
    }
    neighbours.erase(frame);
    return neighbours;
  }

 private:
  int step_;
  std::map<Node, std::optional<Vector3d>> points_;
  std::vector<std::vector<Node>> nodes_;  ///< By frame, in order.
  std::map<Node, std::vector<int>> frames_;
};

struct StereoCandidate {
  double score = 0;
  int first = 0;
  int second = 0;
  std::vector<Node> nodes;
};

/// A frame's best partner towards each of four sides. A short baseline measures poorly, and a long one matches poorly.
std::array<StereoCandidate, 4> partnersOf(int frame, std::span<const PlacedFrame> frames, const Coverage& coverage) {
  constexpr double kBestRatio = 0.18;  // Of the baseline to the range.
  constexpr double kLeastRatio = 0.06;
  constexpr double kMostRatio = 0.8;
  constexpr std::size_t kFewestNodes = 6;
  std::array<StereoCandidate, 4> best;
  const Vector3d& position = frames[frame].world_from_camera.position;
  for (const int other : coverage.neighboursOf(frame)) {
    std::vector<Node> nodes = coverage.sharedBy(frame, other);
    if (nodes.size() < kFewestNodes) continue;
    const Vector3d baseline = frames[other].world_from_camera.position - position;
    const double ratio = baseline.head<2>().norm() / (coverage.pointOf(nodes[nodes.size() / 2]) - position).norm();
    if (ratio < kLeastRatio || ratio > kMostRatio || std::abs(baseline.z()) > baseline.head<2>().norm() / 2) continue;
    const double overlap = static_cast<double>(nodes.size()) /
                           static_cast<double>(std::max(coverage.countOf(frame), coverage.countOf(other)));
    const double score = std::sqrt(overlap) * std::exp(-square(std::log(ratio / kBestRatio)));
    StereoCandidate& side =
        best.at(static_cast<std::size_t>(std::lround(std::atan2(baseline.y(), baseline.x()) / (kPi / 2)) + 4) % 4);
    if (score > side.score) side = {score, std::min(frame, other), std::max(frame, other), std::move(nodes)};
  }
  return best;
}

StereoPair pairOf(const StereoCandidate& candidate, const Coverage& coverage) {
  StereoPair pair{candidate.first, candidate.second};
  const cv::Point reach = 2 * cv::Point(coverage.step(), coverage.step());
  for (const Node& node : candidate.nodes) {
    const cv::Point cell = coverage.step() * cv::Point(node.first, node.second);
    pair.ground.push_back(coverage.pointOf(node));
    pair.cells |= cv::Rect(cell - reach, cell + reach);
  }
  return pair;
}

/// Lays one even layer of pairs over the ground, and then the next.
std::vector<StereoPair> choosePairs(std::vector<StereoCandidate> candidates, const Coverage& coverage) {
  constexpr int kLayers = 8;
  constexpr double kLeastNewShare = 0.2;
  std::ranges::stable_sort(candidates, std::greater(), &StereoCandidate::score);
  std::map<Node, int> depths;
  std::map<std::pair<int, int>, const StereoCandidate*> chosen;
  for (int layer = 1; layer <= kLayers; ++layer) {
    for (const StereoCandidate& candidate : candidates) {
      const auto wanting =
          std::ranges::count_if(candidate.nodes, [&](const Node& node) { return depths[node] < layer; });
      if (wanting == 0 || static_cast<double>(wanting) < kLeastNewShare * static_cast<double>(candidate.nodes.size()) ||
          !chosen.try_emplace({candidate.first, candidate.second}, &candidate).second)
        continue;
      for (const Node& node : candidate.nodes) ++depths[node];
    }
  }
  std::vector<StereoPair> pairs;
  for (const auto& [frames, candidate] : chosen) pairs.push_back(pairOf(*candidate, coverage));
  return pairs;
}

}  // namespace

StereoPlan planStereo(const nav::WorldFrame& world, const nav::Surface& ground, std::span<const PlacedFrame> frames,
                      std::span<const nav::Geodetic> boundary) {
  constexpr int kNodesAcross = 14;
  std::vector<double> sides_m;
  std::vector<double> pixels_m;
  std::vector<nav::Geodetic> places;
  for (const PlacedFrame& frame : frames) {
    const double side = std::max(frame.camera.width, frame.camera.height);
    sides_m.push_back(side * frame.groundResolution());
    pixels_m.push_back(sides_m.back() / std::min(side, kMatchedSide));
    for (const Vector3d& point : frame.footprint) places.push_back(world.toGeodetic(point));
  }
  const nav::Geodetic middle = places[places.size() / 2];
  const terrain::Crs crs = terrain::Crs::utmAt(middle);
  const double cell_m = kPixelsPerCell * nav::median(pixels_m);
  const double side_m = nav::median(sides_m);
  Eigen::AlignedBox2d box = boxAround(places, crs, middle);
  // What stands just outside the boundary may hide ground within it.
  if (const Eigen::AlignedBox2d limit = boxAround(boundary, crs, middle); !boundary.empty() && box.intersects(limit))
    box.clamp(Eigen::AlignedBox2d(limit.min().array() - side_m / 4, limit.max().array() + side_m / 4));
  StereoPlan plan{gridAround(box, crs, middle, cell_m), cell_m};
  const Coverage coverage(world, ground, frames, plan.grid, std::max(cvRound(side_m / cell_m / kNodesAcross), 1));
  std::vector<StereoCandidate> candidates(4 * frames.size());
  tbb::parallel_for(0, static_cast<int>(frames.size()), [&](int frame) {
    std::ranges::move(partnersOf(frame, frames, coverage), candidates.begin() + 4L * frame);
  });
  plan.pairs = choosePairs(std::move(candidates), coverage);
  return plan;
}

}  // namespace triptych::mosaic
