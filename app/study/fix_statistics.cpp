#include "app/study/fix_statistics.h"

namespace triptych::app {

void FixStatistics::add(const nav::TwoFrameSolution& solution, const nav::TwoFramePoses& truth, bool passed) {
  ++count_;
  passed_ += passed ? 1 : 0;
  squares_.head<6>() += nav::errorOf(solution.poses.worldFromSecond(), truth.worldFromSecond()).cwiseAbs2();
  squares_.tail<6>() += nav::errorOf(solution.poses.second_from_first, truth.second_from_first).cwiseAbs2();
  variances_.head<6>() += solution.second_covariance.diagonal();
  variances_.tail<6>() += solution.covariance.diagonal().tail<6>();
}

FixStatistics& FixStatistics::operator+=(const FixStatistics& other) {
  count_ += other.count_;
  passed_ += other.passed_;
  squares_ += other.squares_;
  variances_ += other.variances_;
  return *this;
}

double FixStatistics::rootOfMean(const Sums& sums, std::size_t part) const {
  return std::sqrt(sums.segment<3>(3 * static_cast<Eigen::Index>(part)).sum() / count_) / kFixParts[part].unit_in_si;
}

}  // namespace triptych::app
