#pragma once

#include "nav/graph/view_projection.h"
#include "nav/solver/least_squares.h"

namespace triptych::nav {

/// A block's image points as a problem's terms, in sigmas.
class ReprojectionTerms : public ImageTerms {
 public:
  /// The block and the problem must outlive it. `scale` inflates the image points' sigmas.
  ReprojectionTerms(const Block& block, LeastSquares& problem, double scale, Loss loss);

  /// Adds the block's next view. Its lens must be held already, if it is to be.
  void addView(const ViewUnknowns& unknowns);
  /// Adds a point of the block's, and returns its position. One that is marked is an unknown, with no robust loss.
  Unknown addPoint(const TiePoint& point);

  void update() override;
  void addUnknowns(std::size_t point, std::vector<int>& unknowns) const override;
  void addRows(std::size_t point, PointRows& rows) const override;
  [[nodiscard]] double costOf(std::size_t point) const override;

 private:
  struct Viewer {
    ViewUnknowns unknowns;
    ViewProjection projection;
    /// The unknowns' indices. The last two are negative if they are held or absent.
    int pose = 0;
    int lens = 0;
    int readout_turn = 0;
  };

  [[nodiscard]] LinearTerm termOf(const ImagePoint& seen, Unknown position) const;

  const Block& block_;
  LeastSquares& problem_;
  double scale_;
  Loss loss_;
  std::vector<Viewer> viewers_;
  std::vector<const TiePoint*> points_;  ///< Those that are eliminated.
};

}  // namespace triptych::nav
