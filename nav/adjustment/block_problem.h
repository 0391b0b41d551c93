#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>

#include <ceres/loss_function.h>
#include <ceres/problem.h>

#include "nav/adjustment/bundle_adjustment.h"
#include "nav/adjustment/linear_term.h"
#include "nav/adjustment/reprojection_cost.h"

namespace triptych::nav {

/// A block as a Ceres problem, on its own copy of the unknowns. The block must outlive it.
class BlockProblem {
 public:
  /// Where a part of a calibration lies among the unknowns.
  struct Calibration {
    CalibrationPart part;
    int owner = 0;
    Unknown unknown;
    int first = 0;
    VectorXd declared;
    VectorXd sigma;
    bool is_required = false;  ///< Whether it is refined without a test.
  };
  struct Outcome {
    double cost_before = 0;
    double cost = 0;
  };

  /// `more` is the number of further values that will be allotted.
  BlockProblem(const Block& block, const AdjustmentOptions& options, std::size_t more = 0);
  virtual ~BlockProblem() = default;

  /// Throws `Cancelled`, or `NotSolved` if the solver fails.
  Outcome solve(const Progress& progress);
  void copyTo(Block& block) const;

  [[nodiscard]] Unknown pose(int view) const { return poses_[view]; }
  [[nodiscard]] Unknown shift(int index) const { return shifts_[index]; }
  [[nodiscard]] Unknown point(std::size_t index) const { return points_[index]; }
  /// Those that are free.
  [[nodiscard]] const std::vector<Calibration>& calibrations() const { return calibrations_; }
  /// All but the points that are eliminated, in the order in which they lie in memory.
  [[nodiscard]] const std::vector<Unknown>& kept() const { return kept_; }
  [[nodiscard]] std::span<Vector3d> eliminated() { return eliminated_; }
  [[nodiscard]] ceres::Problem& ceresProblem() { return problem_; }

 protected:
  Unknown allot(const VectorXd& values);
  /// A robust term begins to lose weight at three sigmas.
  ceres::ResidualBlockId add(LinearTerm term, bool is_robust = false);
  /// The parts must fill one unknown. Each is held as declared, unless it is required or `freedom` frees it.
  Unknown addCalibration(const VectorXd& values, std::vector<Calibration> parts, const CalibrationFreedom& freedom);

 private:
  ceres::CostFunction* own(ceres::CostFunction* cost) { return other_costs_.emplace_back(cost).get(); }
  void addLens(const Lens& lens);
  void addView(const View& view, Unknown telemetry_shift);
  void addPoint(const Block& block, const TiePoint& point);
  void addControl(const Block& block, const TiePoint& point, Unknown position);

  AdjustmentOptions options_;
  /// Ceres orders unknowns by their addresses, so they lie in one array, or the rounding would differ from run to run.
  std::vector<double> values_;
  std::vector<Vector3d> eliminated_;
  std::vector<Unknown> kept_;
  std::vector<Unknown> lenses_;
  std::vector<Unknown> poses_;
  std::vector<Unknown> shifts_;
  std::vector<Unknown> points_;
  std::vector<Calibration> calibrations_;
  std::deque<ReprojectionCost> reprojections_;
  std::vector<std::unique_ptr<ceres::CostFunction>> other_costs_;
  ceres::CauchyLoss image_loss_;
  ceres::CauchyLoss other_loss_{3};
  ceres::Problem problem_;
};

/// Sets a block up as a problem, with whatever else bears on it.
using ProblemMaker = std::function<std::unique_ptr<BlockProblem>(const AdjustmentOptions&)>;

}  // namespace triptych::nav
