#pragma once

#include <functional>

#include "nav/filter/rows.h"
#include "nav/filter/update_record.h"

namespace triptych::nav {

/// How one row of a map fix is weighted.
struct RowWorth {
  double share = 1;             ///< The fraction of its information that has not been used before.
  std::pair<long, long> tract;  ///< A tract is a square of several cells, whose rows may be correlated.
};

/// The robust maximum a posteriori estimate of the error, from a Gaussian prior and a map.
struct RobustFit {
  VectorXd error;
  MatrixXd covariance;  ///< The error's posterior covariance.
  Rows rows;            ///< Weighted, and referred to an error of zero, so that a Kalman update gives `error`.
  VectorXd residuals;   ///< In sigmas, afterwards. NaN where the map is unknown.
  double misfit = 0;  ///< A robust sigma of the residuals, from their median. About 1 if the declared errors are right.
  int inliers = 0;
  double chi_square = 0;  ///< Of the correction, against the prior.
  double gate = 0;

  /// The rows for a filter, whose `blocks` are the first columns. The other columns are unknowns of this fix alone,
  /// with unit variance, and are marginalised.
  [[nodiscard]] Rows rowsOn(std::vector<BlockId> blocks) const;
};

/// Gives whitened rows, linearised at an error. A NaN residual stands for a place where the map is unknown.
using RowsAt = std::function<Rows(const VectorXd& error)>;

/// Iteratively reweighted Gauss-Newton from `start`. Outliers are down-weighted. The noise of all rows is inflated if
/// the residuals are too large, or correlated between neighbours, as where a map's errors span several cells.
RobustFit fitRobustly(const MatrixXd& covariance, const VectorXd& start, const RowsAt& rows_at,
                      const std::vector<RowWorth>& worths);

/// The result of comparing images with a map.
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
  bool is_doubtful = false;  ///< Whether, as a first fix, it should wait until other ground confirms it.
  bool may_confirm = false;  ///< Whether it fits closely enough to confirm such a one.

  /// Takes back a doubtful fix that has passed its gates.
  void holdAsHypothesis();
  [[nodiscard]] bool isAccepted() const { return outcome == Outcome::kAccepted; }
  /// Notes a gate. The first that fails decides the outcome.
  void check(Gate gate, const std::string& failure, Outcome if_it_fails);
  /// The gate on the correction, which comes last. The fix is accepted if nothing has failed.
  void conclude();
};

}  // namespace triptych::nav
