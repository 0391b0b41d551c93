#pragma once

#include "nav/simulation/sensors.h"

namespace triptych::test {

inline MatrixXd randomMatrix(Eigen::Index rows, Eigen::Index columns, nav::Noise& noise) {
  return MatrixXd::NullaryExpr(rows, columns, [&] { return noise.normal(0.5); });
}

/// The oracle for covariances: every error is written out as weights on all the unit noises that there will ever be.
class BruteForce {
 public:
  static constexpr int kNoises = 600;

  MatrixXd fresh(Eigen::Index size, nav::Noise& noise) {
    MatrixXd error = MatrixXd::Zero(size, kNoises);
    error.middleCols(used_, size) = randomMatrix(size, size, noise);
    used_ += size;
    return error;
  }

 private:
  Eigen::Index used_ = 0;
};

inline MatrixXd stacked(const MatrixXd& top, const MatrixXd& bottom) {
  MatrixXd both(top.rows() + bottom.rows(), bottom.cols());
  both.topRows(top.rows()) = top;
  both.bottomRows(bottom.rows()) = bottom;
  return both;
}

inline double misfit(const MatrixXd& found, const MatrixXd& expected) {
  return (found - expected).norm() / expected.norm();
}

}  // namespace triptych::test
