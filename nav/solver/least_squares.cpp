#include "nav/solver/least_squares.h"

#include <stdexcept>

#include <tbb/parallel_for_each.h>

#include "nav/solver/ordered_sum.h"

namespace triptych::nav {

LeastSquares::LeastSquares(std::size_t most_values, std::size_t most_points) {
  values_.reserve(most_values);
  points_.reserve(most_points);
  terms_of_points_.reserve(most_points);
}

Unknown LeastSquares::addUnknown(const VectorXd& values) {
  if (values_.size() + values.size() > values_.capacity()) throw std::logic_error("Too few unknowns were reserved");
  unknown_of_.insert(unknown_of_.end(), values.size(), static_cast<int>(sizes_.size()));
  columns_.push_back(static_cast<int>(values_.size()));
  sizes_.push_back(static_cast<int>(values.size()));
  held_.push_back(false);
  return {values_.insert(values_.end(), values.begin(), values.end()), static_cast<std::size_t>(values.size())};
}

Unknown LeastSquares::addPoint(const Vector3d& position) {
  if (points_.size() == points_.capacity()) throw std::logic_error("Too few points were reserved");
  terms_of_points_.emplace_back();
  return {points_.emplace_back(position).data(), 3};
}

bool LeastSquares::isPoint(Unknown unknown) const {
  return std::less()(unknown.data(), values_.data()) || !std::less()(unknown.data(), values_.data() + values_.size());
}

TermId LeastSquares::add(LinearTerm term, Loss loss) {
  bool is_on_point = false;
  for (const Unknown unknown : term.unknowns) {
    if (!isPoint(unknown)) continue;
    terms_of_points_[(unknown.data() - points_.front().data()) / 3].push_back(terms_.size());
    is_on_point = true;
  }
  terms_.push_back({std::move(term), loss, {}, is_on_point});
  return terms_.size() - 1;
}

TermId LeastSquares::add(std::function<LinearTerm()> linearise, Loss loss) {
  const TermId id = add(linearise(), loss);
  terms_[id].linearise = std::move(linearise);
  return id;
}

void LeastSquares::update() {
  if (image_terms_ != nullptr) image_terms_->update();
  tbb::parallel_for_each(terms_, [](Term& term) {
    if (term.linearise) term.linear = term.linearise();
  });
}

double LeastSquares::cost() const {
  return orderedSum(terms_.size(),
                    [&](std::size_t i) { return terms_[i].loss.cost(terms_[i].linear.now().squaredNorm()); }) +
         orderedSum(points_.size(), [&](std::size_t i) { return image_terms_->costOf(i); });
}

void LeastSquares::addUnknownsOfPoint(std::size_t point, std::vector<int>& unknowns) const {
  image_terms_->addUnknowns(point, unknowns);
  for (const TermId id : terms_of_points_[point]) {
    for (const Unknown unknown : terms_[id].linear.unknowns) {
      if (!isPoint(unknown) && !isHeld(indexOf(unknown))) unknowns.push_back(indexOf(unknown));
    }
  }
}

void LeastSquares::linearisePoint(std::size_t point, PointRows& rows) const {
  rows.parts.clear();
  rows.pairs.clear();
  image_terms_->addRows(point, rows);
  for (const TermId id : terms_of_points_[point]) addRows(terms_[id], rows);
}

void LeastSquares::addRows(const Term& term, PointRows& rows) const {
  const VectorXd residuals = term.linear.now();
  const double weight = term.loss.weight(residuals.squaredNorm());
  for (Eigen::Index row = 0; row < residuals.size(); row += 2) {
    const Eigen::Index count = std::min<Eigen::Index>(2, residuals.size() - row);
    PointRows::Pair pair{Vector2d::Zero()};
    pair.residual.head(count) = weight * residuals.segment(row, count);
    for (Eigen::Index column = 0; const Unknown unknown : term.linear.unknowns) {
      const auto size = std::ssize(unknown);
      PointRows::ByUnknown jacobian = PointRows::ByUnknown::Zero();
      jacobian.topLeftCorner(size, count) = weight * term.linear.jacobian.block(row, column, count, size).transpose();
      column += size;
      if (isPoint(unknown)) {
        pair.by_point = jacobian.topRows<3>();
      } else if (!isHeld(indexOf(unknown))) {
        rows.parts.push_back({indexOf(unknown), jacobian});
      }
    }
    pair.parts_end = rows.parts.size();
    rows.pairs.push_back(pair);
  }
}

}  // namespace triptych::nav
