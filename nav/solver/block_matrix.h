#pragma once

#include <span>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::nav {

/// Sets of unknowns that share a term, and so make a dense part of the normal equations.
struct Cliques {
  std::vector<int> members;
  std::vector<std::size_t> firsts{0};  ///< Where each set begins among `members`, and then the end.

  /// Ends the set whose members have just been added.
  void close() { firsts.push_back(members.size()); }
};

/// A sparse symmetric matrix, with a block of rows and of columns for each unknown. It stores its lower triangle by
/// compressed columns, in an order that keeps its Cholesky factor sparse. *Stored* rows are in that order.
class BlockMatrix {
 public:
  using Block = Eigen::Map<const MatrixXd>;

  BlockMatrix(std::span<const int> sizes, const Cliques& cliques);

  void setZero();
  /// The two unknowns must be one, or in one clique.
  void add(int row_unknown, int column_unknown, const Block& block);
  void addToDiagonal(const VectorXd& values);

  /// For each row, where it is stored.
  [[nodiscard]] const std::vector<int>& storedRows() const { return stored_rows_; }
  [[nodiscard]] const std::vector<int>& columnStarts() const { return column_starts_; }
  [[nodiscard]] const std::vector<int>& rows() const { return rows_; }
  [[nodiscard]] const std::vector<double>& values() const { return values_; }

 private:
  /// The first entry of a column that is at or below a row. Both are stored ones.
  [[nodiscard]] double* entryAt(int row, int column);

  std::vector<int> firsts_;  ///< By unknown, its first stored row.
  std::vector<int> stored_rows_;
  std::vector<int> column_starts_{0};
  std::vector<int> rows_;  ///< An unknown's columns are equally long, so a diagonal block is stored whole.
  std::vector<double> values_;
};

}  // namespace triptych::nav
