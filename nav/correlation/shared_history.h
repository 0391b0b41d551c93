#pragma once

#include <span>

#include "nav/correlation/error_graph.h"
#include "nav/correlation/error_history.h"
#include "nav/correlation/split_error.h"

namespace triptych::nav {

/// A stored error as it travels to another vehicle. Each form of history fills what it needs.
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
  /// `held` is the receiver's.
  [[nodiscard]] virtual SharedError share(int key, const ErrorGraph::Held& held) const = 0;
  /// Stores one or two vehicles' errors as one, the first above the second.
  virtual void adopt(int key, std::span<const BorrowedError> errors) = 0;

  /// These three are for a form that keeps a graph.
  [[nodiscard]] virtual ErrorGraph::Held held() const { return {}; }
  /// This vehicle's nodes since the last call.
  virtual ErrorGraph::Nodes takeNewNodes() { return {}; }
  virtual void hear(const ErrorGraph::Nodes& /*nodes*/) {}
};

/// The errors' maps, each with rows of zeros for the others.
std::vector<MatrixXd> stackedMaps(std::span<const BorrowedError> errors);

}  // namespace triptych::nav
