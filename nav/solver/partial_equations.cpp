#include "nav/solver/partial_equations.h"

#include <Eigen/Cholesky>

namespace triptych::nav {
namespace {

/// Adds `sign left right'` to a block. The sizes that nearly all blocks have are compiled in.
template <int Rows, int Columns, typename Factor>
void addSized(double* block, int rows, int columns, const Factor& left, const Factor& right, double sign) {
  Eigen::Map<Eigen::Matrix<double, Rows, Columns>>(block, rows, columns).noalias() +=
      left.template topRows<Rows>(rows).lazyProduct(
          (sign * right).eval().template topRows<Columns>(columns).transpose());
}

}  // namespace

PointEquations::PointEquations(const PointRows& rows, double damping) {
  constexpr double kLeastShare = 1e-14;  // For points with no parallax.
  Matrix3d own = Matrix3d::Zero();
  for (const PointRows::Pair& pair : rows.pairs) {
    own.noalias() += pair.by_point * pair.by_point.transpose();
    gradient.noalias() += pair.by_point * pair.residual;
  }
  damped = dampingOf(own.diagonal(), damping).array() + kLeastShare * own.trace() + std::numeric_limits<float>::min();
  own.diagonal() += damped;
  whitening = Matrix3d(own.llt().matrixL()).inverse();
}

int PartialEquations::touch(int unknown) {
  const auto [at, is_new] = touched_of_.try_emplace(unknown, static_cast<int>(touched_.size()));
  if (is_new) {
    const int size = problem_.sizes()[unknown];
    touched_.push_back({unknown, size, static_cast<int>(gradient_.size()), std::vector(touched_.size() + 1, -1)});
    gradient_.resize(gradient_.size() + size);
    diagonal_.resize(gradient_.size());
  }
  return at->second;
}

double* PartialEquations::blockOf(int later, int earlier) {
  int& offset = touched_[later].blocks[earlier];
  if (offset < 0) {
    offset = static_cast<int>(products_.size());
    products_.resize(offset + touched_[later].size * touched_[earlier].size);
  }
  return &products_[offset];
}

template <typename Factor>
void PartialEquations::addProduct(int first, const Factor& of_first, int second, const Factor& of_second, double sign) {
  const auto [earlier, later] = std::minmax(first, second);
  const Factor& left = later == first ? of_first : of_second;
  const Factor& right = later == first ? of_second : of_first;
  const int rows = touched_[later].size;
  const int columns = touched_[earlier].size;
  double* block = blockOf(later, earlier);
  if (rows == 6 && columns == 6) return addSized<6, 6>(block, rows, columns, left, right, sign);
  if (rows == 6 && columns == 8) return addSized<6, 8>(block, rows, columns, left, right, sign);
  if (rows == 8 && columns == 8) return addSized<8, 8>(block, rows, columns, left, right, sign);
  addSized<Eigen::Dynamic, Eigen::Dynamic>(block, rows, columns, left, right, sign);
}

void PartialEquations::addTerm(const LeastSquares::Term& term) {
  const VectorXd residuals = term.linear.now();
  const MatrixXd weighted = square(term.loss.weight(residuals.squaredNorm())) * term.linear.jacobian.transpose();
  const MatrixXd products = weighted * term.linear.jacobian;
  const VectorXd gradient = weighted * residuals;
  std::vector<std::pair<int, Eigen::Index>> columns;  // By touched unknown.
  for (Eigen::Index column = 0; const Unknown unknown : term.linear.unknowns) {
    if (const int index = problem_.indexOf(unknown); !problem_.isHeld(index))
      columns.emplace_back(touch(index), column);
    column += std::ssize(unknown);
  }
  for (const auto& [later, row] : columns) {
    const Touched& own = touched_[later];
    Eigen::Map<VectorXd>(&gradient_[own.first], own.size) += gradient.segment(row, own.size);
    Eigen::Map<VectorXd>(&diagonal_[own.first], own.size) += products.diagonal().segment(row, own.size);
    for (const auto& [earlier, column] : columns) {
      const int width = touched_[earlier].size;
      if (earlier <= later)
        Eigen::Map<MatrixXd>(blockOf(later, earlier), own.size, width) += products.block(row, column, own.size, width);
    }
  }
}

void PartialEquations::addPoint(const PointRows& rows, double damping) {
  using Column = Eigen::Matrix<double, PointRows::kWidest, 1>;
  const auto addAt = [](std::vector<double>& sums, const Touched& own, const Column& values) {
    for (int i = 0; i < own.size; ++i) sums[own.first + i] += values[i];
  };
  links_.clear();
  of_parts_.clear();
  for (const PointRows::Pair& pair : rows.pairs) {
    for (const std::size_t begin = of_parts_.size(); of_parts_.size() < pair.parts_end;) {
      const auto& [unknown, jacobian] = rows.parts[of_parts_.size()];
      const int index = of_parts_.emplace_back(touch(unknown));
      Touched& own = touched_[index];
      addAt(gradient_, own, jacobian * pair.residual);
      addAt(diagonal_, own, jacobian.rowwise().squaredNorm());
      for (std::size_t i = begin; i < of_parts_.size(); ++i)
        addProduct(index, jacobian, of_parts_[i], rows.parts[i].jacobian, 1);
      if (own.link < 0) {
        own.link = static_cast<int>(links_.size());
        links_.push_back({index, decltype(Link::product)::Zero()});
      }
      links_[own.link].product.noalias() += jacobian.lazyProduct(pair.by_point.transpose());
    }
  }
  const PointEquations point(rows, damping);
  const Vector3d gradient = point.whitening * point.gradient;
  for (std::size_t i = 0; i < links_.size(); ++i) {
    auto& [index, product] = links_[i];
    product = product.lazyProduct(point.whitening.transpose()).eval();
    addAt(gradient_, touched_[index], -product.lazyProduct(gradient));
    for (std::size_t j = 0; j <= i; ++j) addProduct(index, product, links_[j].touched, links_[j].product, -1);
    touched_[index].link = -1;
  }
}

void PartialEquations::addTo(BlockMatrix& matrix, VectorXd& gradient, VectorXd& diagonal) const {
  for (const Touched& own : touched_) {
    const int column = problem_.columnOf(own.unknown);
    gradient.segment(column, own.size) += Eigen::Map<const VectorXd>(&gradient_[own.first], own.size);
    diagonal.segment(column, own.size) += Eigen::Map<const VectorXd>(&diagonal_[own.first], own.size);
    for (std::size_t i = 0; i < own.blocks.size(); ++i) {
      if (own.blocks[i] >= 0)
        matrix.add(own.unknown, touched_[i].unknown, {&products_[own.blocks[i]], own.size, touched_[i].size});
    }
  }
}

}  // namespace triptych::nav
