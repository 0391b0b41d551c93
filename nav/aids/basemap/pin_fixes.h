#pragma once

#include "nav/aids/basemap/map_pin.h"
#include "nav/filter/filter.h"
#include "nav/filter/update_record.h"
#include "nav/graph/factor_graph.h"
#include "nav/maps/view_groups.h"

/// How pins fix the filter and the graph. A pin's ray is given the range of the ground that the images show around it,
/// so it holds the pose and needs no height.
namespace triptych::nav {

/// Updates the filter with a pin in its newest frame. `height_m` is that frame's rough height above the ground, and
/// `shift_sigma_m` is the map's. The record has no time or kind.
UpdateRecord applyPin(Filter& filter, const MapPin& pin, const Camera& camera, std::span<const Vector3d> landmarks,
                      std::optional<double> height_m, double shift_sigma_m);

/// Moves a group whose place is only guessed onto its pins: by a shift for one, and by a turn and a scaling too for
/// pins that lie apart. A pin's frame is its view. If `moves_origin`, the world's origin moves to the first pin.
void moveOntoPins(Block& block, ViewGroup& group, std::span<const MapPin> pins, WorldFrame& world, bool moves_origin,
                  double height_m);

class PinFactors : public AidFactors {
 public:
  /// `shift` is the index of the map's among the block's.
  explicit PinFactors(int shift) : shift_(shift) {}

  /// `height_m` is the view's rough height above the ground, for want of tie points.
  void add(int view, const MapPin& pin, double height_m) { pins_.push_back({view, pin, height_m}); }
  /// For each pin, with its residual in the graph as it stands. They have no time or kind.
  [[nodiscard]] std::vector<UpdateRecord> records(const FactorGraph& graph) const;
  void addTo(GraphProblem& problem) const override;

 private:
  struct Pinned {
    int view = 0;
    MapPin pin;
    double height_m = 0;
  };

  int shift_;
  std::vector<Pinned> pins_;
};

}  // namespace triptych::nav
