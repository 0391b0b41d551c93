#include "nav/solver/block_matrix.h"

#include <algorithm>
#include <utility>

#include "nav/solver/cholmod_workspace.h"

namespace triptych::nav {
namespace {

/// For each unknown, those that it shares a clique with, and itself.
Cliques neighboursIn(const Cliques& cliques, int count) {
  std::vector<std::vector<int>> cliques_of(count);
  for (int clique = 0; clique + 1 < std::ssize(cliques.firsts); ++clique) {
    for (std::size_t at = cliques.firsts[clique]; at < cliques.firsts[clique + 1]; ++at)
      cliques_of[cliques.members[at]].push_back(clique);
  }
  Cliques neighbours;
  std::vector<int> last_met_by(count, -1);
  for (int unknown = 0; unknown < count; ++unknown) {
    const auto meet = [&](int other) {
      if (std::exchange(last_met_by[other], unknown) != unknown) neighbours.members.push_back(other);
    };
    meet(unknown);
    for (const int clique : cliques_of[unknown]) {
      for (std::size_t at = cliques.firsts[clique]; at < cliques.firsts[clique + 1]; ++at) meet(cliques.members[at]);
    }
    neighbours.close();
  }
  return neighbours;
}

/// The unknowns in the order of approximate minimum degree.
std::vector<int> eliminationOrderOf(const Cliques& neighbours) {
  const std::vector<int> starts(neighbours.firsts.begin(), neighbours.firsts.end());
  cholmod_sparse pattern = CholmodWorkspace::lowerTriangle(starts, neighbours.members, {});
  pattern.sorted = 0;
  CholmodWorkspace cholmod;
  cholmod.common()->method[0].ordering = CHOLMOD_AMD;
  cholmod.common()->supernodal = CHOLMOD_SIMPLICIAL;
  const auto* order = static_cast<const int*>(cholmod.analyse(pattern).Perm);
  return {order, order + pattern.ncol};
}

}  // namespace

BlockMatrix::BlockMatrix(std::span<const int> sizes, const Cliques& cliques) : firsts_(sizes.size()) {
  const Cliques neighbours = neighboursIn(cliques, static_cast<int>(sizes.size()));
  const std::vector<int> order = eliminationOrderOf(neighbours);
  for (int next = 0; const int unknown : order) firsts_[unknown] = std::exchange(next, next + sizes[unknown]);
  std::size_t entries = 0;
  for (std::size_t unknown = 0; unknown < sizes.size(); ++unknown) {
    for (int i = 0; i < sizes[unknown]; ++i) stored_rows_.push_back(firsts_[unknown] + i);
    for (std::size_t at = neighbours.firsts[unknown]; at < neighbours.firsts[unknown + 1]; ++at) {
      const int other = neighbours.members[at];
      if (firsts_[other] >= firsts_[unknown]) entries += std::size_t{1} * sizes[other] * sizes[unknown];
    }
  }
  rows_.reserve(entries);
  for (const int unknown : order) {
    std::vector<int> below;
    for (std::size_t at = neighbours.firsts[unknown]; at < neighbours.firsts[unknown + 1]; ++at) {
      if (firsts_[neighbours.members[at]] >= firsts_[unknown]) below.push_back(neighbours.members[at]);
    }
    std::ranges::sort(below, {}, [&](int other) { return firsts_[other]; });
    for (int column = 0; column < sizes[unknown]; ++column) {
      for (const int other : below) {
        for (int i = 0; i < sizes[other]; ++i) rows_.push_back(firsts_[other] + i);
      }
      column_starts_.push_back(static_cast<int>(rows_.size()));
    }
  }
  values_.resize(entries);
}

void BlockMatrix::setZero() {
  std::ranges::fill(values_, 0);
}

double* BlockMatrix::entryAt(int row, int column) {
  const auto found =
      std::lower_bound(rows_.begin() + column_starts_[column], rows_.begin() + column_starts_[column + 1], row);
  return &values_[found - rows_.begin()];
}

void BlockMatrix::add(int row_unknown, int column_unknown, const Block& block) {
  using Stored = Eigen::Map<MatrixXd, 0, Eigen::OuterStride<>>;
  const auto [column, row] = std::minmax(firsts_[row_unknown], firsts_[column_unknown]);
  const Eigen::OuterStride<> height(column_starts_[column + 1] - column_starts_[column]);
  if (row == firsts_[row_unknown]) {
    Stored(entryAt(row, column), block.rows(), block.cols(), height) += block;
  } else {
    Stored(entryAt(row, column), block.cols(), block.rows(), height) += block.transpose();
  }
}

void BlockMatrix::addToDiagonal(const VectorXd& values) {
  for (Eigen::Index i = 0; i < values.size(); ++i) *entryAt(stored_rows_[i], stored_rows_[i]) += values[i];
}

}  // namespace triptych::nav
