#include "nav/graph/imu_noise.h"

namespace triptych::nav {

// Variance component estimation: each sensor's squared residuals are compared with their redundancy.
bool learnImuNoise(InertialChain& chain, std::span<const LinearTerm> factors, Posterior& posterior) {
  constexpr double kPriorFreedoms = 10;
  constexpr double kMuch = 1.2;
  Eigen::Array2d squares = Eigen::Array2d::Constant(kPriorFreedoms);
  Eigen::Array2d freedoms = squares;
  for (const LinearTerm& factor : factors) {
    const VectorXd squared = factor.now().cwiseAbs2();
    const VectorXd free =
        1 -
        (factor.jacobian * posterior.covariance(factor.unknowns)).cwiseProduct(factor.jacobian).rowwise().sum().array();
    squares += Eigen::Array2d(squared.head<3>().sum(), squared.segment<6>(3).sum());
    freedoms += Eigen::Array2d(free.head<3>().sum(), free.segment<6>(3).sum());
  }
  const Eigen::Array2d before(chain.noise.gyro, chain.noise.accel);
  const Eigen::Array2d after = (before * (squares / freedoms.max(kPriorFreedoms)).sqrt()).max(1);
  if ((after / before).max(before / after).maxCoeff() < kMuch) return false;
  chain.noise = {after[0], after[1]};
  return true;
}

}  // namespace triptych::nav
