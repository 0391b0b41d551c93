#pragma once

#include <variant>

#include "nav/aids/cooperative/cooperation.h"
#include "nav/aids/cooperative/shared_points.h"
#include "nav/correlation/shared_history.h"
#include "nav/geometry/earth.h"

/// A frame as sent to another vehicle. In all messages, poses and errors are in the sender's world frame.
namespace triptych::nav {

struct SentFrame {
  int number = 0;
  Pose world_from_camera;
  std::shared_ptr<const FrameFeatures> features;
};

/// Asks the other vehicles for frames that show the same ground.
struct Query {
  int number = 0;
  SentFrame frame;
  Matrix3d position_covariance;
  ErrorGraph::Held held;
  std::optional<int> triplet;  ///< A named triplet's index, if it is those frames that are wanted.
};

struct Reply {
  int query = 0;
  std::vector<SentFrame> frames;  ///< Two, or one for a named triplet of three vehicles.
  SharedError error;
  ErrorGraph::Held held;
  bool is_current = false;  ///< Whether they are the latest that the sender has.
};

/// Tells the group of an update, with the nodes that it added to the graph.
struct Notice {
  int number = 0;
  ErrorGraph::Nodes nodes;
};

/// Lets a participant correct itself by an update's innovation.
struct Correction {
  int number = 0;  ///< The notice's.
  SharedTriplet frames;
  int inliers = 0;
  SharedError innovation;
  VectorXd value;
};

struct Message {
  int from = 0;
  std::optional<int> to;  ///< Nothing for a broadcast.
  WorldFrame world;
  std::variant<Query, Reply, Notice, Correction> body;  ///< In the order of `Traffic::kKinds`.
};

/// Its size if it were packed: 8 bytes for a real number, 4 for a whole one, 152 for a feature, and half of any
/// symmetric matrix.
std::int64_t bytesOf(const Message& message);

}  // namespace triptych::nav
