#pragma once

#include <span>

#include <suitesparse/cholmod.h>

namespace triptych::nav {

/// CHOLMOD's settings, and one factor. It works on the calling thread alone, so that no sum depends on the threads.
class CholmodWorkspace {
 public:
  CholmodWorkspace();
  ~CholmodWorkspace();
  CholmodWorkspace(const CholmodWorkspace&) = delete;
  CholmodWorkspace& operator=(const CholmodWorkspace&) = delete;

  /// A view of a symmetric matrix by compressed columns. With no values, it is only a pattern.
  static cholmod_sparse lowerTriangle(std::span<const int> starts, std::span<const int> rows,
                                      std::span<const double> values);

  /// Finds the factor's pattern, once. Throws `std::bad_alloc`, as does the next.
  const cholmod_factor& analyse(cholmod_sparse& matrix);
  /// Returns whether the matrix is positive definite.
  bool factorise(cholmod_sparse& matrix);

  cholmod_common* common() { return &common_; }
  [[nodiscard]] cholmod_factor* factor() const { return factor_; }

 private:
  cholmod_common common_{};
  cholmod_factor* factor_ = nullptr;
};

}  // namespace triptych::nav
