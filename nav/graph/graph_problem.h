#pragma once

#include <functional>
#include <map>
#include <set>

#include "nav/filter/rows.h"
#include "nav/graph/bundle_adjustment.h"
#include "nav/graph/factor_graph.h"
#include "nav/graph/reprojection_terms.h"
#include "nav/solver/levenberg_marquardt.h"

namespace triptych::nav {

/// A factor graph as a least-squares problem, with its own copy of the unknowns. A node's unknown is its inertial error
/// state, and every factor on it is linear in that, so preintegration runs once for each problem and not at each
/// iteration.
class GraphProblem {
 public:
  /// Where a part of a calibration lies among the unknowns.
  struct Calibration {
    CalibrationPart part;
    int owner = 0;
    Unknown unknown;
    int first = 0;
    VectorXd declared;
    VectorXd sigma;
    double redundancy = 1;     ///< How many times over the tie points overstate what they know of it.
    bool is_required = false;  ///< Whether it is refined without a test.
  };

  struct Added {
    LinearTerm term;
    TermId id = 0;
  };

  /// The unknowns and terms that one aid has added and needs to find again.
  struct AidTerms {
    std::vector<Unknown> unknowns;
    std::vector<Added> terms;
    bool may_be_false = false;  ///< If set, the terms are left out while other aids are checked for faults.
  };

  /// A filter measurement as a term on a node. `noise` includes the IMU noise accumulated since that node.
  struct NodeTerm {
    LinearTerm term;
    MatrixXd noise;
  };

  /// The graph, or the block, must outlive it, and its views and points must not change while it is solved.
  GraphProblem(const FactorGraph& graph, const AdjustmentOptions& options);
  GraphProblem(const Block& block, const AdjustmentOptions& options) : GraphProblem(block, options, 0) {}

  /// Throws `Cancelled`, or `NotSolved` if the solver fails.
  SolverOutcome solve(const Progress& progress);
  void copyTo(Block& block) const;
  void copyTo(FactorGraph& graph) const;

  [[nodiscard]] const FactorGraph& graph() const { return *graph_; }
  [[nodiscard]] const std::vector<Unknown>& nodes(std::size_t chain) const { return chains_[chain].nodes; }
  /// The whitened IMU factors. Their rows are attitude (3), velocity and position (6), then the biases (6).
  [[nodiscard]] const std::vector<TermId>& imuFactors(std::size_t chain) const { return chains_[chain].imu_factors; }
  /// A view's position minus its prior, in metres.
  [[nodiscard]] LinearTerm positionResidual(const View& view, int index) const;
  [[nodiscard]] AidTerms& termsOf(const AidFactors& aid) { return aids_[&aid]; }
  [[nodiscard]] const AidTerms& termsOf(const AidFactors& aid) const { return aids_.at(&aid); }
  [[nodiscard]] std::set<TermId> termsThatMayBeFalse() const;

  [[nodiscard]] Unknown pose(int view) const { return poses_[view]; }
  [[nodiscard]] Unknown shift(int index) const { return shifts_[index]; }
  [[nodiscard]] Unknown point(std::size_t index) const { return points_[index]; }
  /// The calibration parameters that are free.
  [[nodiscard]] const std::vector<Calibration>& calibrations() const { return calibrations_; }
  [[nodiscard]] LeastSquares& leastSquares() { return problem_; }

  // Adds an unknown with these initial values. This and the next two are for the aids.
  Unknown allot(const VectorXd& values) { return problem_.addUnknown(values); }
  /// A robust term gets a Cauchy loss with a scale of three sigmas.
  TermId add(LinearTerm term, bool is_robust = false);
  /// Turns measurements at the rising `times` into terms on the nodes. `rows_of` linearises one at the state at its
  /// time.
  [[nodiscard]] std::vector<NodeTerm> termsAt(
      std::size_t chain, std::span<const double> times,
      const std::function<Rows(std::size_t, const InertialState&)>& rows_of) const;

 private:
  struct ChainTerms {
    std::vector<Unknown> nodes;
    std::vector<TermId> imu_factors;
  };

  /// `more` is the number of further values that will be allotted.
  GraphProblem(const Block& block, const AdjustmentOptions& options, std::size_t more);

  /// The parts must fill one unknown. Each is held as declared, unless it is required or `freedom` frees it.
  Unknown addCalibration(const VectorXd& values, std::vector<Calibration> parts, const CalibrationFreedom& freedom);

  void addLens(const Lens& lens, double redundancy);
  void addView(const View& view);
  void addAttitudePrior(const View& view, Unknown pose);
  void addPoint(const Block& block, const TiePoint& point);
  void addControl(const Block& block, const TiePoint& point, Unknown position);
  void addRangePriors(const Block& block, const TiePoint& point, Unknown position);
  // These are in inertial_factors.cpp.
  void addMount(const ChainMount& mount);
  void addChain(const InertialChain& chain);
  void addImuFactors(const InertialChain& chain, ChainTerms& terms);
  [[nodiscard]] LinearTerm termOfExposure(const InertialChain& chain, const ChainTerms& terms,
                                          const Exposure& exposure) const;

  const FactorGraph* graph_ = nullptr;
  AdjustmentOptions options_;
  std::optional<int> telemetry_shift_;
  std::size_t points_at_height_ = 0;  ///< How many points have a first view with a height prior.
  LeastSquares problem_;
  ReprojectionTerms image_terms_;
  std::vector<Unknown> lenses_;
  std::vector<Unknown> poses_;
  std::vector<Unknown> readout_turns_;  ///< By view, if the block fits them.
  std::vector<Unknown> shifts_;
  std::vector<Unknown> points_;
  std::vector<Unknown> mounts_;    ///< The boresight, then the time offset.
  std::vector<Unknown> encoders_;  ///< By mount. Empty for one that does not scan.
  std::vector<ChainTerms> chains_;
  std::map<const AidFactors*, AidTerms> aids_;
  std::vector<Calibration> calibrations_;
};

/// The small covariance of a rigid constraint between two poses. It keeps the equations well conditioned.
Matrix6d jointCovariance();

}  // namespace triptych::nav
