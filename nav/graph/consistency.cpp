#include "nav/graph/consistency.h"

#include <Eigen/Cholesky>

#include "nav/geometry/dense_solvers.h"
#include "nav/geometry/statistics.h"

namespace triptych::nav {

std::vector<Blunder> findBlunders(const VectorXd& residuals, const MatrixXd& covariance, int size, double sigmas) {
  MatrixXd information = ldltSolve(covariance, MatrixXd::Identity(residuals.size(), residuals.size()));
  std::vector<Blunder> blunders;
  while (true) {
    const VectorXd gradients = information * residuals;
    Blunder worst;
    double most = chiSquareBound(size, sigmas);
    for (int first = 0; first < residuals.size(); first += size) {
      const VectorXd residual =
          ldltSolveVector(information.block(first, first, size, size), gradients.segment(first, size));
      const double chi_square = residual.dot(gradients.segment(first, size));
      if (!(chi_square > most)) continue;
      most = chi_square;
      worst = {first / size, residual};
    }
    if (worst.residual.size() == 0) return blunders;
    const auto own = Eigen::seqN(worst.group * size, size);
    const MatrixXd rows = information(own, Eigen::all);
    information -= rows.transpose() * ldltSolve(rows(Eigen::all, own), rows);
    information(own, Eigen::all).setZero();
    information(Eigen::all, own).setZero();
    blunders.push_back(std::move(worst));
  }
}

}  // namespace triptych::nav
