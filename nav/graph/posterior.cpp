#include "nav/graph/posterior.h"

#include <numeric>
#include <utility>

#include <Eigen/Cholesky>
#include <ceres/crs_matrix.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>

namespace triptych::nav {
namespace {

/// Sums rows into normal equations on the kept unknowns, by blocks.
class NormalEquations {
 public:
  NormalEquations(const std::vector<Unknown>& kept, const ceres::CRSMatrix& jacobian,
                  const std::vector<double>& residuals)
      : jacobian_(jacobian), residuals_(residuals), blocks_(kept.size()) {
    for (const Unknown unknown : kept) {
      const auto index = static_cast<int>(firsts_.size());
      firsts_.push_back(size());
      unknown_of_.insert(unknown_of_.end(), unknown.size(), index);
      // Regularises: a heading that is 180 degrees wrong has a zero Jacobian, and a fixed unknown has no rows.
      blocks_[index][index] = 1e-9 * MatrixXd::Identity(std::ssize(unknown), std::ssize(unknown));
    }
    firsts_.push_back(size());
    gradient_.setZero(size());
  }

  [[nodiscard]] int size() const { return static_cast<int>(unknown_of_.size()); }
  [[nodiscard]] const VectorXd& gradient() const { return gradient_; }

  /// The contribution of some rows to the normal equations, on the unknowns that they touch.
  struct Share {
    std::map<int, int> offsets;
    MatrixXd products;  ///< The gradient is its last column.
  };

  /// `rows` are all those of one point, which is eliminated, or those of a term that involves no point.
  [[nodiscard]] Share shareOf(std::span<const int> rows) const {
    std::map<int, int> offsets;
    for (const int row : rows) {
      for (int at = jacobian_.rows[row]; at < jacobian_.rows[row + 1]; ++at) {
        if (jacobian_.cols[at] < size()) offsets.try_emplace(unknown_of_[jacobian_.cols[at]]);
      }
    }
    int width = 0;
    for (auto& [unknown, offset] : offsets) offset = std::exchange(width, width + sizeOf(unknown));
    const MatrixXd dense = projected(rows, offsets, width);
    return {std::move(offsets), dense.leftCols(width).transpose() * dense};
  }

  void add(const Share& share) {
    const auto& [offsets, products] = share;
    for (auto first = offsets.begin(); first != offsets.end(); ++first) {
      const auto [left, column] = *first;
      gradient_.segment(firsts_[left], sizeOf(left)) += products.col(products.rows()).segment(column, sizeOf(left));
      for (auto second = first; second != offsets.end(); ++second) {
        const auto part = products.block(second->second, column, sizeOf(second->first), sizeOf(left));
        if (const auto [at, is_new] = blocks_[left].try_emplace(second->first, part); !is_new) at->second += part;
      }
    }
  }

  /// Its lower triangle.
  [[nodiscard]] SparseMatrix information() const {
    SparseMatrix matrix(size(), size());
    for (int column = 0; column < size(); ++column) {
      matrix.startVec(column);
      const int own = unknown_of_[column];
      for (const auto& [other, block] : blocks_[own]) {
        for (int row = std::max(column, firsts_[other]); row < firsts_[other + 1]; ++row)
          matrix.insertBack(row, column) = block(row - firsts_[other], column - firsts_[own]);
      }
    }
    matrix.finalize();
    return matrix;
  }

 private:
  [[nodiscard]] int sizeOf(int unknown) const { return firsts_[unknown + 1] - firsts_[unknown]; }

  /// The rows, with the residuals as a last column, projected onto the left null space of their point's Jacobian.
  [[nodiscard]] MatrixXd projected(std::span<const int> rows, const std::map<int, int>& offsets, int width) const {
    MatrixXd dense = MatrixXd::Zero(std::ssize(rows), width + 1);
    Eigen::MatrixX3d by_point = Eigen::MatrixX3d::Zero(std::ssize(rows), 3);
    for (int i = 0; i < std::ssize(rows); ++i) {
      dense(i, width) = residuals_[rows[i]];
      for (int at = jacobian_.rows[rows[i]]; at < jacobian_.rows[rows[i] + 1]; ++at) {
        const int column = jacobian_.cols[at];
        (column < size() ? dense(i, offsets.at(unknown_of_[column]) + column - firsts_[unknown_of_[column]])
                         : by_point(i, (column - size()) % 3)) = jacobian_.values[at];
      }
    }
    if (by_point.isZero(0)) return dense;
    Matrix3d own = by_point.transpose() * by_point;
    own.diagonal().array() += 1e-12 * own.trace();  // For points with no parallax.
    return dense - by_point * own.ldlt().solve(by_point.transpose() * dense);
  }

  const ceres::CRSMatrix& jacobian_;
  const std::vector<double>& residuals_;
  std::vector<int> firsts_;      ///< Each unknown's first column, and then the end.
  std::vector<int> unknown_of_;  ///< By column.
  std::vector<std::map<int, MatrixXd>> blocks_;
  VectorXd gradient_;
};

/// Points are eliminated in parallel but summed in order, so that rounding does not depend on the threads.
void addPoints(std::span<const std::vector<int>> rows_of_points, NormalEquations& equations, const Progress& progress) {
  using Points = std::span<const std::vector<int>>;
  using Shares = std::vector<NormalEquations::Share>;
  constexpr std::size_t kAtOnce = 32;
  const auto take = [&](tbb::flow_control& control) {
    progress.throwIfCancelled();
    const Points some = rows_of_points.first(std::min(kAtOnce, rows_of_points.size()));
    rows_of_points = rows_of_points.subspan(some.size());
    if (some.empty()) control.stop();
    return some;
  };
  const auto work_out = [&](Points points) {
    Shares shares;
    for (const std::vector<int>& rows : points) shares.push_back(equations.shareOf(rows));
    return shares;
  };
  const auto sum = [&](const Shares& shares) {
    for (const NormalEquations::Share& share : shares) equations.add(share);
  };
  tbb::parallel_pipeline(8, tbb::make_filter<void, Points>(tbb::filter_mode::serial_in_order, take) &
                                tbb::make_filter<Points, Shares>(tbb::filter_mode::parallel, work_out) &
                                tbb::make_filter<Shares, void>(tbb::filter_mode::serial_in_order, sum));
}

}  // namespace

Posterior::Posterior(GraphProblem& problem, const std::set<ceres::ResidualBlockId>& left_out, const Progress& progress)
    : first_value_(problem.kept().front().data()), progress_(progress) {
  ceres::Problem& all = problem.ceresProblem();
  ceres::Problem::EvaluateOptions options;
  for (const Unknown unknown : problem.kept()) options.parameter_blocks.push_back(unknown.data());
  for (Vector3d& point : problem.eliminated()) options.parameter_blocks.push_back(point.data());
  all.GetResidualBlocks(&options.residual_blocks);
  std::erase_if(options.residual_blocks, [&](ceres::ResidualBlockId term) { return left_out.contains(term); });
  ceres::CRSMatrix jacobian;
  std::vector<double> residuals;
  if (!all.Evaluate(options, nullptr, &residuals, nullptr, &jacobian))
    throw NotSolved("the adjustment has no finite Jacobian");

  NormalEquations equations(problem.kept(), jacobian, residuals);
  std::vector<std::vector<int>> rows_of_points(problem.eliminated().size());
  int next = 0;
  for (const ceres::ResidualBlockId term : options.residual_blocks) {
    std::vector<int> rows(all.GetCostFunctionForResidualBlock(term)->num_residuals());
    std::iota(rows.begin(), rows.end(), std::exchange(next, next + static_cast<int>(rows.size())));
    const int last_column = jacobian.cols[jacobian.rows[next] - 1];
    if (last_column < equations.size()) {
      equations.add(equations.shareOf(rows));
    } else {
      std::ranges::copy(rows, std::back_inserter(rows_of_points[(last_column - equations.size()) / 3]));
    }
  }
  addPoints(rows_of_points, equations, progress);
  factor_.compute(equations.information());
  if (factor_.info() != Eigen::Success) throw NotSolved("the adjustment's equations are singular");
  step_ = -factor_.solve(equations.gradient());
}

std::vector<int> Posterior::columnsOf(const std::vector<Unknown>& unknowns) const {
  std::vector<int> columns;
  for (const Unknown unknown : unknowns) {
    for (const double& value : unknown) columns.push_back(static_cast<int>(&value - first_value_));
  }
  return columns;
}

MatrixXd Posterior::covariance(const std::vector<Unknown>& unknowns) {
  if (!inverse_) inverse_.emplace(factor_, progress_);
  const std::vector<int> columns = columnsOf(unknowns);
  return MatrixXd::NullaryExpr(std::ssize(columns), std::ssize(columns),
                               [&](Eigen::Index i, Eigen::Index j) { return (*inverse_)(columns[i], columns[j]); });
}

VectorXd Posterior::residualsOf(const LinearTerm& term) const {
  return term.now() + term.jacobian * VectorXd(step_(columnsOf(term.unknowns)));
}

Prediction Posterior::predict(std::span<const LinearTerm> terms) const {
  std::vector<Eigen::Triplet<double>> entries;
  std::vector<double> now;
  for (const LinearTerm& term : terms) {
    const std::vector<int> columns = columnsOf(term.unknowns);
    const VectorXd values = residualsOf(term);
    for (Eigen::Index row = 0; row < values.size(); ++row) {
      for (Eigen::Index i = 0; i < std::ssize(columns); ++i)
        entries.emplace_back(columns[i], static_cast<int>(now.size()), term.jacobian(row, i));
      now.push_back(values[row]);
    }
  }
  SparseMatrix rows(step_.size(), std::ssize(now));
  rows.setFromTriplets(entries.begin(), entries.end());
  Prediction prediction{Eigen::Map<VectorXd>(now.data(), rows.cols()), MatrixXd(rows.cols(), rows.cols())};
  tbb::parallel_for(Eigen::Index{0}, rows.cols(), [&](Eigen::Index i) {
    progress_.throwIfCancelled();
    prediction.covariance.col(i) = rows.transpose() * VectorXd(factor_.solve(VectorXd(rows.col(i))));
  });
  return prediction;
}

}  // namespace triptych::nav
