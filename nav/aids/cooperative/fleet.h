#pragma once

#include "nav/aids/cooperative/cooperative_aid.h"

namespace triptych::nav {

/// One flight of a fleet.
class FleetMember {
 public:
  virtual ~FleetMember() = default;

  /// Infinity after the last frame.
  [[nodiscard]] virtual double nextFrameTime() const = 0;
  virtual void takeFrame() = 0;
  /// Null if it does not cooperate.
  virtual CooperativeAid* aid() = 0;
  /// Its position, for the link's range test. Nothing before it joins the group or after it leaves.
  [[nodiscard]] virtual std::optional<Geodetic> placeAt(double t) = 0;
};

/// Takes several vehicles through their frames on one clock, and carries their messages. At one instant, frames come
/// first, then messages, then updates.
class Fleet {
 public:
  /// A member's index is its number as a vehicle. They must outlive the fleet.
  Fleet(std::vector<FleetMember*> members, const LinkOptions& link);

  /// Does all that is due up to and at `t`.
  void advanceTo(double t);
  /// By vehicle.
  [[nodiscard]] const std::vector<Traffic>& traffic() const { return traffic_; }

 private:
  struct Delivery {
    int to = 0;
    std::shared_ptr<const Message> message;
  };

  void carry(double t, int from);
  void carry(double t, const std::shared_ptr<const Message>& message, const Geodetic& from, int to);

  std::vector<FleetMember*> members_;
  LinkOptions link_;
  std::multimap<double, Delivery> under_way_;  ///< By the time of arrival.
  std::vector<Traffic> traffic_;
};

}  // namespace triptych::nav
