#pragma once

#include <functional>

#include "nav/filter/rows.h"
#include "nav/filter/update_record.h"

namespace triptych::nav {

/// What a row of a fix against a map is worth.
struct RowWorth {
  double share = 1;             ///< Of its information that has not been counted before.
  std::pair<long, long> tract;  ///< Rows of one tract are neighbours on the ground.
};

/// The error that best reconciles a Gaussian prior with a map.
struct RobustFit {
  VectorXd error;
  MatrixXd covariance;  ///< Of the error, afterwards.
  Rows rows;            ///< Weighted, and about an error of zero: the update that reaches `error`.
  VectorXd residuals;   ///< In sigmas, afterwards. NaN where the map is unknown.
  double misfit = 0;    ///< Their usual size. It is about 1 if the declared errors are right.
  int inliers = 0;
  double chi_square = 0;  ///< Of the correction, against the prior.
  double gate = 0;

  /// The rows for a filter, whose `blocks` are the first columns. The other columns are unknowns of this fix alone,
  /// with unit variance, and are marginalised.
  [[nodiscard]] Rows rowsOn(std::vector<BlockId> blocks) const;
};

/// Gives whitened rows, linearised at an error. A NaN residual stands for a place where the map is unknown.
using RowsAt = std::function<Rows(const VectorXd& error)>;

/// Gauss-Newton from `start`. Outliers lose their weight. All rows lose some if they miss by more than they should, or
/// if neighbours miss alike, as they do where a map's errors are wider than its cells.
RobustFit fitRobustly(const MatrixXd& covariance, const VectorXd& start, const RowsAt& rows_at,
                      const std::vector<RowWorth>& worths);

/// What came of comparing images with a map.
struct MapFix {
  enum class Outcome {
    kAccepted,
    kNothingThere,  ///< The map is unknown or featureless here.
    kInconclusive,  ///< More ground might settle it.
    kContradicted,  ///< The map does not fit anywhere that the prior allows.
  };

  Outcome outcome = Outcome::kNothingThere;
  UpdateRecord record;  ///< With no time, kind or frames.
  RobustFit fit;

  [[nodiscard]] bool isAccepted() const { return outcome == Outcome::kAccepted; }
  /// Notes a gate. The first that fails decides the outcome.
  void check(Gate gate, const std::string& failure, Outcome if_it_fails);
  /// The gate on the correction, which comes last. The fix is accepted if nothing has failed.
  void conclude();
};

}  // namespace triptych::nav
