#include "nav/solver/sparse_inverse.h"

#include <algorithm>

#include "nav/solver/cholmod_workspace.h"

extern "C" {
#include <cblas.h>
}

namespace triptych::nav {

// With the panel [A; B] and the inverse Z below it, the inverse's own panel is [(A A')^-1 + X' Z X; -Z X], where X is
// B A^-1. So a panel needs only later ones, at its own rows.
SparseInverse::SparseInverse(SparseCholesky factor, const Progress& progress)
    : factor_(std::move(factor)), values_(static_cast<double*>(factor_.cholmod_->factor()->x)) {
  const cholmod_factor& lower = *factor_.cholmod_->factor();
  const auto at = [](const void* list, std::size_t i) { return static_cast<const int*>(list)[i]; };
  const auto* rows = static_cast<const int*>(lower.s);
  for (std::size_t i = 0; i < lower.nsuper; ++i) {
    supernodes_.push_back({at(lower.super, i),
                           at(lower.super, i + 1) - at(lower.super, i),
                           {rows + at(lower.pi, i), rows + at(lower.pi, i + 1)},
                           static_cast<std::size_t>(at(lower.px, i))});
    supernode_of_.resize(at(lower.super, i + 1), static_cast<int>(i));
  }

  for (auto node = supernodes_.rbegin(); node != supernodes_.rend(); ++node) {
    progress.throwIfCancelled();
    const int width = node->width;
    const int height = static_cast<int>(node->rows.size()) - width;
    const int stride = width + height;

    double* own = &values_[node->offset];
    MatrixXd carried(stride, width);  // A^-1 above X.
    carried.topRows(width).setIdentity();
    carried.bottomRows(height) = Eigen::Map<const MatrixXd>(own, stride, width).bottomRows(height);
    cblas_dtrsm(CblasColMajor, CblasRight, CblasLower, CblasNoTrans, CblasNonUnit, stride, width, 1, own, stride,
                carried.data(), stride);
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, width, width, 1, carried.data(), stride, 0, own, stride);
    if (height == 0) continue;
    const MatrixXd later = gather(node->rows.subspan(width));
    const double* below = carried.data() + width;
    cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, height, width, -1, later.data(), height, below, stride, 0,
                own + width, stride);
    cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, width, width, height, -1, below, stride, own + width, stride,
                1, own, stride);
  }
}

MatrixXd SparseInverse::gather(std::span<const int> rows) const {
  const auto count = static_cast<int>(rows.size());
  MatrixXd entries(count, count);
  std::vector<std::size_t> places(count);  // Of `rows`, among those of the supernode that is being read.
  for (int column = 0; column < count; ++column) {
    const Supernode& node = supernodes_[supernode_of_[rows[column]]];
    if (column == 0 || rows[column - 1] < node.first) {
      std::size_t place = 0;
      for (int row = column; row < count; ++row) {
        while (node.rows[place] < rows[row]) ++place;
        places[row] = place;
      }
    }
    const double* stored = &values_[node.offset + (rows[column] - node.first) * node.rows.size()];
    for (int row = column; row < count; ++row) entries(row, column) = stored[places[row]];
  }
  return entries;
}

double SparseInverse::operator()(int row, int column) const {
  const auto [first, second] = std::minmax(factor_.stored_rows_[row], factor_.stored_rows_[column]);
  const Supernode& node = supernodes_[supernode_of_[first]];
  const auto found = std::ranges::lower_bound(node.rows, second);
  if (found == node.rows.end() || *found != second) throw std::logic_error("No term joins these two unknowns");
  return values_[node.offset + (first - node.first) * node.rows.size() + (found - node.rows.begin())];
}

}  // namespace triptych::nav
