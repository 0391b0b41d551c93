#include "nav/correlation/shared_history.h"

namespace triptych::nav {

std::vector<MatrixXd> stackedMaps(std::span<const BorrowedError> errors) {
  Eigen::Index rows = 0;
  for (const BorrowedError& borrowed : errors) rows += borrowed.map.rows();
  std::vector<MatrixXd> maps;
  Eigen::Index row = 0;
  for (const auto& [error, map] : errors) {
    maps.emplace_back(MatrixXd::Zero(rows, map.cols())).middleRows(row, map.rows()) = map;
    row += map.rows();
  }
  return maps;
}

}  // namespace triptych::nav
