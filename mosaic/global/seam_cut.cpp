#include "mosaic/global/seam_cut.h"

#include <opencv2/imgproc/detail/gcgraph.hpp>

namespace triptych::mosaic {
namespace {

/// Cells are numbered row by row.
class Expansion {
 public:
  Expansion(const std::vector<SeamLayer>& layers, cv::Mat1i& labels, const cv::Mat1f& tolls)
      : layers_(layers), tolls_(tolls), labels_(labels), best_(labels.total()), is_fixed_(labels.total()) {
    const cv::Rect inner(1, 1, labels.cols - 2, labels.rows - 2);
    for (int cell = 0; cell < std::ssize(best_); ++cell) {
      const bool is_given = label(cell) >= 0;
      is_fixed_[cell] = is_given && !inner.contains({cell % labels.cols, cell / labels.cols});
      for (int layer = 0; layer < std::ssize(layers); ++layer) {
        if (merit(layer, cell) <= best_[cell]) continue;
        best_[cell] = merit(layer, cell);
        if (!is_given) label(cell) = layer;
      }
    }
  }

  /// One expansion move: gives this layer the cells that lower the total cost.
  void expand(int layer) {
    constexpr float kLeastShare = 0.15F;  // Of the best merit.
    std::vector<int> vertices(best_.size(), -1);
    std::vector<float> costs;  // Of taking each.
    for (int cell = 0; cell < std::ssize(best_); ++cell) {
      if (is_fixed_[cell] || label(cell) == layer || merit(layer, cell) <= kLeastShare * best_[cell]) continue;
      vertices[cell] = static_cast<int>(costs.size());
      costs.push_back(kPriceOfMerit * std::log(merit(label(cell), cell) / merit(layer, cell)));
    }
    cv::detail::GCGraph<float> graph(costs.size(), 4 * costs.size());
    for (std::size_t i = 0; i < costs.size(); ++i) graph.addVtx();
    if (!join(layer, vertices, costs, graph)) return;
    for (int i = 0; i < std::ssize(costs); ++i)
      graph.addTermWeights(i, std::max(-costs[i], 0.0F), std::max(costs[i], 0.0F));
    graph.maxFlow();
    for (int cell = 0; cell < std::ssize(best_); ++cell) {
      if (vertices[cell] >= 0 && graph.inSourceSegment(vertices[cell])) label(cell) = layer;
    }
  }

 private:
  static constexpr float kPriceOfMerit = 12;  ///< Grey levels, for a merit that is less by a factor of e.

  int& label(int cell) { return labels_[0][cell]; }
  [[nodiscard]] float merit(int layer, int cell) const { return layers_[layer].merit[0][cell]; }

  [[nodiscard]] float seamCost(int first_layer, int second_layer, int cell, int next) const {
    constexpr float kAnySeam = 4;
    constexpr float kAtAnEdge = 150;  // At a frame's edge there is nothing to blend with.
    if (first_layer == second_layer) return 0;
    float cost = kAnySeam;
    for (const int at : {cell, next}) {
      if (!tolls_.empty()) cost += tolls_[0][at];
      const bool has_both = merit(first_layer, at) > 0 && merit(second_layer, at) > 0;
      cost += has_both ? static_cast<float>(cv::norm(
                             layers_[first_layer].colour[0][at] - layers_[second_layer].colour[0][at], cv::NORM_L1))
                       : kAtAnEdge;
    }
    return cost;
  }

  /// Adds the cost of each pair of neighbours. Returns whether that made any edge.
  bool join(int layer, const std::vector<int>& vertices, std::vector<float>& costs, cv::detail::GCGraph<float>& graph) {
    bool has_edges = false;
    for (int cell = 0; cell < std::ssize(best_); ++cell) {
      for (const int next : {(cell + 1) % labels_.cols == 0 ? -1 : cell + 1, cell + labels_.cols}) {
        if (next < 0 || next >= std::ssize(best_)) continue;
        const int own = vertices[cell];
        const int other = vertices[next];
        if ((own < 0 && other < 0) || label(cell) < 0 || label(next) < 0) continue;
        const float if_neither = seamCost(label(cell), label(next), cell, next);
        const float if_own = seamCost(layer, label(next), cell, next);
        const float if_other = seamCost(label(cell), layer, cell, next);
        if (other >= 0) costs[other] += if_other - if_neither;
        if (own >= 0) costs[own] += other >= 0 ? -if_other : if_own - if_neither;
        if (own < 0 || other < 0) continue;
        graph.addEdges(own, other, std::max(if_own + if_other - if_neither, 0.0F), 0);
        has_edges = true;
      }
    }
    return has_edges;
  }

  const std::vector<SeamLayer>& layers_;
  const cv::Mat1f& tolls_;
  cv::Mat1i& labels_;
  std::vector<float> best_;
  std::vector<bool> is_fixed_;
};

}  // namespace

void cutSeams(const std::vector<SeamLayer>& layers, cv::Mat1i& labels, const cv::Mat1f& tolls) {
  Expansion expansion(layers, labels, tolls);
  for (int layer = 0; layer < std::ssize(layers); ++layer) expansion.expand(layer);
}

}  // namespace triptych::mosaic
