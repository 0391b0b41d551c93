#include "mosaic/global/seams.h"

#include <bit>
#include <set>

#include <opencv2/imgproc.hpp>
#include <tbb/parallel_for_each.h>

#include "mosaic/checkpoints/packing.h"
#include "mosaic/global/boundary.h"
#include "mosaic/global/seam_cut.h"

namespace triptych::mosaic {
namespace {

int cellSideFor(int frame_side) {
  return static_cast<int>(
      std::bit_floor(static_cast<unsigned>(std::max({frame_side / 128, std::min(frame_side / 32, 8), 1}))));
}

SeamLayer layerOf(const MosaicScene& scene, const Exposures& exposures, int frame, const cv::Rect& cells, int cell_side,
                  const std::function<const std::optional<Vector3d>&(const cv::Point&)>& ground_at) {
  // The painter fills what a frame cannot see from another, so a seam need not go around every such spot.
  constexpr double kHiddenMerit = 0.25;
  SeamLayer layer{cv::Mat1f(cells.size(), 0), cv::Mat3f(cells.size())};
  const cv::Rect& box = scene.boxOf(frame);
  const cv::Rect own = cells & cv::Rect(box.tl() / cell_side, box.br() / cell_side + cv::Point(1, 1));
  const MosaicScene::Viewer viewer = scene.viewer(frame);
  for (cv::Point cell = own.tl(); cell.y < own.br().y; ++cell.y) {
    for (cell.x = own.x; cell.x < own.br().x; ++cell.x) {
      const std::optional<Vector3d>& point = ground_at(cell);
      const auto sight = point ? viewer.sightOf(*point) : std::nullopt;
      if (!sight || sight->merit == 0) continue;
      layer.merit(cell - cells.tl()) =
          static_cast<float>(exposures.meritOf(frame, *sight) * (sight->is_hidden ? kHiddenMerit : 1));
      Eigen::Map<Eigen::Array3f>(layer.colour(cell - cells.tl()).val) =
          Thumbnail::at<3>(viewer.thumbnail->small, sight->pixel) * exposures.gainOf(frame, *sight);
    }
  }
  return layer;
}

/// Keeps seams off the edges of roofs and trees, where the surface is least exact.
cv::Mat1f tollsOver(const DenseSurface& surface, const cv::Rect& cells,
                    const std::function<const std::optional<Vector3d>&(const cv::Point&)>& ground_at) {
  constexpr double kToll = 30;
  cv::Mat1f heights(cells.size());
  for (auto height = heights.begin(); height != heights.end(); ++height)
    *height = static_cast<float>(ground_at(cells.tl() + height.pos()).value_or(Vector3d::Zero()).z());
  cv::morphologyEx(heights, heights, cv::MORPH_GRADIENT, cv::Mat());
  return cv::min(heights / (4 * surface.wallHeight()), 1) * kToll;
}

/// Sets of neighbouring blocks whose frames the scene can hold all at once.
std::vector<std::vector<MosaicScene::Square>> districtsOf(const MosaicScene::Squares& squares) {
  std::vector<std::vector<MosaicScene::Square>> districts(1);
  std::set<int> frames;
  for (const MosaicScene::Square& block : MosaicScene::inZOrder(squares)) {
    if (3 * frames.size() > 2 * MosaicScene::kFramesHeld) {
      districts.emplace_back();
      frames.clear();
    }
    districts.back().push_back(block);
    frames.insert(squares.at(block).begin(), squares.at(block).end());
  }
  return districts;
}

}  // namespace

Seams::Seams(const MosaicScene& scene, const Exposures& exposures, const CheckpointStore& store, Progress& progress)
    : cell_side_(cellSideFor(scene.frameSide())) {
  if (unpack(store.load("seams"), blocks_)) return;
  const auto squares = scene.squares(kBlockCells * cell_side_, kMarginCells * cell_side_);
  for (const auto& entry : squares) blocks_[entry.first].assign(std::size_t{kBlockCells} * kBlockCells, -1);
  progress.begin("Routing seams", squares.size());
  for (const std::vector<MosaicScene::Square>& district : districtsOf(squares)) {
    // Blocks that are two apart share no cell, so they can be cut at once, in any order.
    for (int turn = 0; turn < 4; ++turn) {
      tbb::parallel_for_each(district, [&](const MosaicScene::Square& block) {
        if (block.first % 2 + 2 * (block.second % 2) != turn) return;
        cutBlock(scene, exposures, {block.first, block.second}, squares.at(block));
        progress.advance();
      });
    }
  }
  store.save("seams", pack(blocks_));
}

Seams::Seams(Seams model, std::span<const PlacedFrame> frames, std::span<const PlacedFrame> others)
    : Seams(std::move(model)) {
  std::map<std::pair<int, int>, int> by_capture;
  for (int i = 0; i < std::ssize(others); ++i) {
    if (others[i].capture >= 0) by_capture[{others[i].vehicle, others[i].capture}] = i;
  }
  for (auto& [place, cells] : blocks_) {
    for (int& frame : cells) {
      const auto found = frame < 0 ? by_capture.end() : by_capture.find({frames[frame].vehicle, frames[frame].capture});
      frame = found == by_capture.end() ? -1 : found->second;
    }
  }
}

void Seams::impose(int frame, std::vector<Vector2d> polygon) {
  for (Vector2d& corner : polygon) corner = (corner.array() + 0.5) / cell_side_ - 0.5;
  for (auto& [place, cells] : blocks_) {
    cv::Mat is_inside(kBlockCells, kBlockCells, CV_8U, 1);
    clearOutside(polygon, kBlockCells * cv::Point(place.first, place.second), is_inside);
    cv::Mat1i(kBlockCells, kBlockCells, cells.data()).setTo(frame, is_inside);
  }
}

int Seams::frameAt(const cv::Point& cell) const {
  const auto block = blocks_.find({cell.x / kBlockCells, cell.y / kBlockCells});
  return cell.x < 0 || cell.y < 0 || block == blocks_.end() ? -1 : block->second[indexOf(cell)];
}

void Seams::cutBlock(const MosaicScene& scene, const Exposures& exposures, const cv::Point& block,
                     const std::vector<int>& frames) {
  const cv::Point margin(kMarginCells, kMarginCells);
  const cv::Point first = block * kBlockCells - margin;
  const cv::Rect cells(cv::Point(std::max(first.x, 0), std::max(first.y, 0)),
                       (block + cv::Point(1, 1)) * kBlockCells + margin);
  std::vector<std::optional<std::optional<Vector3d>>> ground(cells.area());
  const auto groundAt = [&](const cv::Point& cell) -> const std::optional<Vector3d>& {
    auto& point = ground[(cell.y - cells.y) * cells.width + cell.x - cells.x];
    if (!point) point.emplace(scene.groundAt(cell_side_ * Vector2d(cell.x + 0.5, cell.y + 0.5)));
    return *point;
  };
  std::vector<SeamLayer> layers;
  layers.reserve(frames.size());
  for (const int frame : frames) layers.push_back(layerOf(scene, exposures, frame, cells, cell_side_, groundAt));

  cv::Mat1i labels(cells.size(), -1);
  for (auto label = labels.begin(); label != labels.end(); ++label) {
    const auto layer = static_cast<int>(std::ranges::find(frames, frameAt(cells.tl() + label.pos())) - frames.begin());
    if (layer < std::ssize(frames) && layers[layer].merit(label.pos()) > 0) *label = layer;
  }
  cutSeams(layers, labels, scene.dense() != nullptr ? tollsOver(*scene.dense(), cells, groundAt) : cv::Mat1f());
  for (auto label = labels.begin(); label != labels.end(); ++label) {
    const cv::Point cell = cells.tl() + label.pos();
    if (const auto own = blocks_.find({cell.x / kBlockCells, cell.y / kBlockCells});
        own != blocks_.end() && *label >= 0)
      own->second[indexOf(cell)] = frames[*label];
  }
}

}  // namespace triptych::mosaic
