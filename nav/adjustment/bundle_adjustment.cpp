#include "nav/adjustment/bundle_adjustment.h"

#include <map>

#include <Eigen/SparseCholesky>
#include <ceres/autodiff_cost_function.h>
#include <ceres/crs_matrix.h>
#include <ceres/loss_function.h>
#include <ceres/normal_prior.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include "nav/adjustment/residuals.h"
#include "nav/geometry/rotation.h"

namespace triptych::nav {
namespace {

using residuals::kLensSize;
using residuals::kPoseSize;
using LensVector = Eigen::Matrix<double, kLensSize, 1>;
using SparseMatrix = Eigen::SparseMatrix<double>;

LensVector lensVector(const Camera& camera, const Camera& prior) {
  const auto& k = camera.distortion;
  return LensVector{camera.fx / prior.fx,
                    (camera.cx - prior.cx) / prior.fx,
                    (camera.cy - prior.cy) / prior.fy,
                    k[0],
                    k[1],
                    k[2],
                    k[3]};
}

Camera cameraOf(const LensVector& lens, const Camera& prior) {
  return {prior.width,
          prior.height,
          prior.fx * lens[0],
          prior.fy * lens[0],
          prior.cx + prior.fx * lens[1],
          prior.cy + prior.fy * lens[2],
          {lens[3], lens[4], lens[5], lens[6], prior.distortion[4]}};
}

/// A block as a Ceres problem, on its own copy of the unknowns.
class BlockProblem {
 public:
  BlockProblem(const Block& block, const AdjustmentOptions& options)
      : image_loss_(options.loss_sigmas), problem_(problemOptions()) {
    lenses_.reserve(block.lenses.size());
    poses_.reserve(block.views.size());
    points_.reserve(block.points.size());
    for (const Lens& lens : block.lenses) addLens(lens, options.refine_lenses);
    for (const View& view : block.views) addView(view);
    for (const TiePoint& point : block.points) addPoint(block, point);
  }

  ceres::Problem& problem() { return problem_; }

  void copyTo(Block& block) const {
    for (std::size_t i = 0; i < lenses_.size(); ++i)
      block.lenses[i].camera = cameraOf(lenses_[i], block.lenses[i].prior);
    for (std::size_t i = 0; i < points_.size(); ++i) block.points[i].position = points_[i];
    for (std::size_t i = 0; i < poses_.size(); ++i) {
      Pose& pose = block.views[i].world_from_camera;
      pose = {(expRotation(poses_[i].tail<3>()) * pose.rotation).normalized(), poses_[i].head<3>()};
    }
  }

  /// The robustly weighted Jacobian. Its columns are the poses, the free lenses and then the points.
  SparseMatrix jacobian() {
    ceres::Problem::EvaluateOptions options;
    for (Vector6d& pose : poses_) options.parameter_blocks.push_back(pose.data());
    for (LensVector& lens : lenses_) {
      if (!problem_.IsParameterBlockConstant(lens.data())) options.parameter_blocks.push_back(lens.data());
    }
    for (Vector3d& point : points_) options.parameter_blocks.push_back(point.data());
    ceres::CRSMatrix crs;
    if (!problem_.Evaluate(options, nullptr, nullptr, nullptr, &crs))
      throw std::runtime_error("The adjusted block has no finite Jacobian");
    return Eigen::Map<Eigen::SparseMatrix<double, Eigen::RowMajor>>(
        crs.num_rows, crs.num_cols, std::ssize(crs.values), crs.rows.data(), crs.cols.data(), crs.values.data());
  }

 private:
  static ceres::Problem::Options problemOptions() {
    ceres::Problem::Options options;
    options.loss_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
    return options;
  }

  void addLens(const Lens& lens, bool refine) {
    double* values = lenses_.emplace_back(lensVector(lens.camera, lens.prior)).data();
    problem_.AddParameterBlock(values, kLensSize);
    if (!refine || lens.focal_sigma_share == 0) return problem_.SetParameterBlockConstant(values);
    const LensVector sigmas{lens.focal_sigma_share, 0.01, 0.01, 0.1, 0.05, 0.002, 0.002};
    problem_.AddResidualBlock(
        new ceres::NormalPrior(sigmas.cwiseInverse().asDiagonal(), lensVector(lens.prior, lens.prior)), nullptr,
        values);
  }

  template <int Size, typename Term>
  void addTelemetry(const Term& term, double* pose) {
    problem_.AddResidualBlock(new ceres::AutoDiffCostFunction<Term, Size, kPoseSize>(new Term(term)), &telemetry_loss_,
                              pose);
  }

  void addView(const View& view) {
    Vector6d& pose = poses_.emplace_back(Vector6d::Zero());
    pose.head<3>() = view.world_from_camera.position;
    const Quaterniond reference_from_prior =
        view.world_from_camera.rotation * view.attitude_prior.world_from_camera.conjugate();
    addTelemetry<3>(residuals::Position{view.position_prior}, pose.data());
    addTelemetry<2>(residuals::Tilt{reference_from_prior, view.attitude_prior.sigma_tilt}, pose.data());
    addTelemetry<1>(residuals::Heading{reference_from_prior, view.attitude_prior.sigma_heading}, pose.data());
  }

  void addPoint(const Block& block, const TiePoint& point) {
    using Cost = ceres::AutoDiffCostFunction<residuals::Reprojection, 2, kPoseSize, kLensSize, 3>;
    double* position = points_.emplace_back(point.position).data();
    if (point.control)
      problem_.AddResidualBlock(new ceres::NormalPrior(point.control->whitening, point.control->position),
                                &telemetry_loss_, position);
    for (const ImagePoint& seen : point.seen) {
      const View& view = block.views[seen.view];
      auto* term = new residuals::Reprojection{view.world_from_camera.rotation.conjugate().toRotationMatrix(),
                                               &block.lenses[view.lens].prior, seen};
      problem_.AddResidualBlock(new Cost(term), &image_loss_, poses_[seen.view].data(), lenses_[view.lens].data(),
                                position);
    }
  }

  std::vector<LensVector> lenses_;
  std::vector<Vector6d> poses_;
  std::vector<Vector3d> points_;
  ceres::CauchyLoss image_loss_;
  ceres::CauchyLoss telemetry_loss_{3};
  ceres::Problem problem_;
};

class StopWhenCancelled : public ceres::IterationCallback {
 public:
  explicit StopWhenCancelled(const Progress& progress) : progress_(progress) {}
  ceres::CallbackReturnType operator()(const ceres::IterationSummary& /*summary*/) override {
    return progress_.cancelled() ? ceres::SOLVER_ABORT : ceres::SOLVER_CONTINUE;
  }

 private:
  const Progress& progress_;
};

/// The inverse of a matrix of 3 by 3 blocks along its diagonal.
SparseMatrix invertPointBlocks(const SparseMatrix& information) {
  std::vector<Eigen::Triplet<double>> entries;
  for (int at = 0; at < information.cols(); at += 3) {
    Matrix3d block = information.block(at, at, 3, 3);
    block.diagonal().array() += 1e-10 * block.trace();  // For points with no parallax.
    const Matrix3d inverse = block.inverse();
    for (int i = 0; i < 9; ++i) entries.emplace_back(at + i / 3, at + i % 3, inverse(i / 3, i % 3));
  }
  SparseMatrix result(information.rows(), information.cols());
  result.setFromTriplets(entries.begin(), entries.end());
  return result;
}

}  // namespace

void adjust(Block& block, const AdjustmentOptions& options, const Progress& progress) {
  if (block.points.empty()) return;
  BlockProblem problem(block, options);
  StopWhenCancelled stopper(progress);
  ceres::Solver::Options solver;
  constexpr std::size_t kMostViewsForDense = 100;
  solver.linear_solver_type = block.views.size() <= kMostViewsForDense ? ceres::DENSE_SCHUR : ceres::SPARSE_SCHUR;
  solver.max_num_iterations = options.iterations;
  solver.function_tolerance = 1e-5;
  solver.initial_trust_region_radius = 1e6;
  solver.num_threads = 1;  // More would make the result depend on their timing.
  solver.logging_type = ceres::SILENT;
  solver.callbacks.push_back(&stopper);
  ceres::Solver::Summary summary;
  ceres::Solve(solver, &problem.problem(), &summary);
  progress.throwIfCancelled();
  if (!summary.IsSolutionUsable()) throw std::runtime_error("The bundle adjustment failed: " + summary.message);
  problem.copyTo(block);
}

// Ceres's own covariance factorises the whole Jacobian. Eliminating the points first is far quicker.
std::vector<Matrix6d> poseCovariances(const Block& block, const Progress& progress) {
  const SparseMatrix jacobian = BlockProblem(block, {}).jacobian();
  const Eigen::Index point_columns = 3 * std::ssize(block.points);
  const SparseMatrix by_camera = jacobian.leftCols(jacobian.cols() - point_columns);
  const SparseMatrix by_point = jacobian.rightCols(point_columns);
  const auto crossProduct = [](const SparseMatrix& a, const SparseMatrix& b) -> SparseMatrix {
    return SparseMatrix(a.transpose()) * b;
  };
  const SparseMatrix coupling = crossProduct(by_point, by_camera);
  SparseMatrix reduced =
      crossProduct(by_camera, by_camera) -
      crossProduct(coupling, crossProduct(invertPointBlocks(crossProduct(by_point, by_point)), coupling));
  reduced.diagonal().array() += 1e-9;  // A heading that is wrong by a half turn has no slope.
  const Eigen::SimplicialLDLT<SparseMatrix> factor(reduced);

  std::vector<Matrix6d> covariances;
  for (int view = 0; view < std::ssize(block.views); ++view) {
    progress.throwIfCancelled();
    const Eigen::Index first = static_cast<Eigen::Index>(view) * kPoseSize;
    MatrixXd unit = MatrixXd::Zero(reduced.rows(), kPoseSize);
    unit.middleRows<kPoseSize>(first).setIdentity();
    covariances.emplace_back(MatrixXd(factor.solve(unit)).middleRows<kPoseSize>(first));
  }
  return covariances;
}

}  // namespace triptych::nav
