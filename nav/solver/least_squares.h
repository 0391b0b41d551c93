#pragma once

#include <cmath>
#include <deque>
#include <functional>

#include "nav/solver/linear_term.h"

namespace triptych::nav {

using TermId = std::size_t;

/// Cauchy's robust loss, of a squared residual. With no scale, it is the plain square.
struct Loss {
  double sigmas = 0;

  [[nodiscard]] double cost(double squared) const {
    return (sigmas > 0 ? square(sigmas) * std::log1p(squared / square(sigmas)) : squared) / 2;
  }
  /// The factor on the rows, in iteratively reweighted least squares.
  [[nodiscard]] double weight(double squared) const {
    return sigmas > 0 ? 1 / std::sqrt(1 + squared / square(sigmas)) : 1;
  }
};

/// The robustly weighted rows that one point takes part in, two at a time. The Jacobians are transposed.
struct PointRows {
  /// The most values that an unknown may have, if it shares a term with a point.
  static constexpr int kWidest = 8;
  using ByUnknown = Eigen::Matrix<double, kWidest, 2>;

  struct Part {
    int unknown = 0;
    ByUnknown jacobian;  ///< Zero beyond the unknown's size.
  };
  struct Pair {
    Vector2d residual;
    Eigen::Matrix<double, 3, 2> by_point;
    std::size_t parts_end = 0;  ///< Its parts begin where the last pair's end.
  };

  std::vector<Part> parts;
  std::vector<Pair> pairs;
};

/// The image points of a problem's points. They are far too many to store as terms, so they are linearised whenever
/// they are needed. The const functions are called from several threads.
class ImageTerms {
 public:
  virtual ~ImageTerms() = default;
  /// Called when the unknowns, other than the points, may have changed.
  virtual void update() = 0;
  /// Appends the unknowns that `addRows` gives parts to. Those that are held are in neither.
  virtual void addUnknowns(std::size_t point, std::vector<int>& unknowns) const = 0;
  virtual void addRows(std::size_t point, PointRows& rows) const = 0;
  [[nodiscard]] virtual double costOf(std::size_t point) const = 0;
};

/// A robust nonlinear least-squares problem. It has *unknowns*, which its normal equations keep, and *points*, which
/// the Schur complement eliminates. A term involves one point at most.
class LeastSquares {
 public:
  struct Term {
    LinearTerm linear;
    Loss loss;
    std::function<LinearTerm()> linearise;  ///< If it is not linear. It always gives the same unknowns.
    bool is_on_point = false;
  };

  /// Terms refer to values by their addresses, so room is made for all at once.
  LeastSquares(std::size_t most_values, std::size_t most_points);

  Unknown addUnknown(const VectorXd& values);
  Unknown addPoint(const Vector3d& position);
  /// Keeps an unknown at its values.
  void hold(Unknown unknown) { held_[indexOf(unknown)] = true; }
  TermId add(LinearTerm term, Loss loss = {});
  TermId add(std::function<LinearTerm()> linearise, Loss loss);
  /// They must outlive the problem's use. A problem with points needs them.
  void setImageTerms(ImageTerms& terms) { image_terms_ = &terms; }

  /// Linearises what is not linear at the values as they now are. The next three need that.
  void update();
  [[nodiscard]] double cost() const;
  /// Replaces the rows with a point's own.
  void linearisePoint(std::size_t point, PointRows& rows) const;
  [[nodiscard]] const Term& term(TermId id) const { return terms_[id]; }

  [[nodiscard]] std::size_t termCount() const { return terms_.size(); }
  /// Appends those that are not held, some perhaps twice.
  void addUnknownsOfPoint(std::size_t point, std::vector<int>& unknowns) const;
  [[nodiscard]] bool isPoint(Unknown unknown) const;
  [[nodiscard]] int indexOf(Unknown unknown) const { return unknown_of_[columnOf(unknown)]; }
  /// Where an unknown's first value lies among `values`.
  [[nodiscard]] int columnOf(Unknown unknown) const { return static_cast<int>(unknown.data() - values_.data()); }
  [[nodiscard]] int columnOf(int unknown) const { return columns_[unknown]; }
  [[nodiscard]] bool isHeld(int unknown) const { return held_[unknown]; }
  [[nodiscard]] const std::vector<int>& sizes() const { return sizes_; }
  [[nodiscard]] Eigen::Map<VectorXd> values() { return {values_.data(), std::ssize(values_)}; }
  [[nodiscard]] std::span<Vector3d> points() { return points_; }

 private:
  void addRows(const Term& term, PointRows& rows) const;

  std::vector<double> values_;
  std::vector<int> unknown_of_;  ///< By value.
  std::vector<int> columns_;
  std::vector<int> sizes_;
  std::vector<bool> held_;
  std::vector<Vector3d> points_;
  std::deque<Term> terms_;
  std::vector<std::vector<TermId>> terms_of_points_;
  ImageTerms* image_terms_ = nullptr;
};

}  // namespace triptych::nav
