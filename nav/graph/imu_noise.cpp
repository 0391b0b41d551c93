#include "nav/graph/imu_noise.h"

#include "nav/geometry/statistics.h"

namespace triptych::nav {
namespace {

/// A wander that is only assumed shrinks where the biases are clearly steadier. It never grows, and a flight that is
/// too short to show it leaves it alone.
double learntWander(const InertialChain& chain, double squares, double freedoms) {
  constexpr double kSigmas = 2;
  constexpr double kLeast = 0.05;
  if (!chain.imu.is_wander_assumed || !(freedoms >= 2) ||
      squares >= chiSquareBound(static_cast<int>(freedoms), -kSigmas))
    return chain.noise.wander;
  // The ratio hardly changes as the wander falls, so its root would take many more steps.
  return std::max(chain.noise.wander * squares / freedoms, kLeast);
}

}  // namespace

// Variance component estimation: each sensor's squared residuals are compared with their redundancy.
bool learnImuNoise(InertialChain& chain, const LeastSquares& problem, std::span<const TermId> factors,
                   Posterior& posterior) {
  constexpr double kPriorFreedoms = 10;
  constexpr double kMuch = 1.2;
  const auto byPart = [](const VectorXd& rows) {
    return Eigen::Array3d(rows.head<3>().sum(), rows.segment<6>(3).sum(), rows.tail<6>().sum());
  };
  Eigen::Array3d squares(kPriorFreedoms, kPriorFreedoms, 0);  // The gyros, the accelerometers and the biases.
  Eigen::Array3d freedoms = squares;
  for (const TermId id : factors) {
    const LinearTerm& factor = problem.term(id).linear;
    const MatrixXd explained = (factor.jacobian * posterior.covariance(factor.unknowns)).cwiseProduct(factor.jacobian);
    squares += byPart(factor.now().cwiseAbs2());
    freedoms += byPart(1 - explained.rowwise().sum().array());
  }
  const Eigen::Array3d before(chain.noise.gyro, chain.noise.accel, chain.noise.wander);
  Eigen::Array3d after = (before * (squares / freedoms.max(kPriorFreedoms)).sqrt()).max(1);
  after[2] = learntWander(chain, squares[2], freedoms[2]);
  if ((after / before).max(before / after).maxCoeff() < kMuch) return false;
  chain.noise = {after[0], after[1], after[2]};
  return true;
}

}  // namespace triptych::nav
