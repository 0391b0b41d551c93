#pragma once

#include <span>

#include "nav/correlation/error_graph.h"
#include "nav/correlation/error_history.h"
#include "nav/correlation/split_error.h"

namespace triptych::nav {

/// A stored error as it is sent to another vehicle. Each kind of history fills only the members that it needs.
struct SharedError {
  MatrixXd covariance;
  SplitError split;
  ErrorGraph::Sum sum;
  ErrorGraph::Nodes nodes;  ///< Those of the sender's graph that the receiver lacks.
};

/// The error `map * error`.
struct BorrowedError {
  const SharedError* error = nullptr;
  MatrixXd map;
};

/// A history whose errors can be handed to other vehicles that keep the same form.
class SharedHistory : public ErrorHistory {
 public:
  /// Packs a stored error for sending. `held` says which graph nodes the receiver already has.
  [[nodiscard]] virtual SharedError share(int key, const ErrorGraph::Held& held) const = 0;
  /// Stacks one or two vehicles' errors, and stores them as one.
  virtual void adopt(int key, std::span<const BorrowedError> errors) = 0;

  /// These three matter only to a history that keeps an `ErrorGraph`.
  [[nodiscard]] virtual ErrorGraph::Held held() const { return {}; }
  /// This vehicle's nodes since the last call.
  virtual ErrorGraph::Nodes takeNewNodes() { return {}; }
  virtual void hear(const ErrorGraph::Nodes& /*nodes*/) {}
};

/// Each error's map, padded with zero rows so that it maps into the stacked error.
std::vector<MatrixXd> stackedMaps(std::span<const BorrowedError> errors);

}  // namespace triptych::nav
