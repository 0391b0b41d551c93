#pragma once

#include <set>

#include "app/formats/record_layout.h"
#include "app/formats/streams.h"

namespace triptych::app {

/// Gathers the topics of a PX4 log that navigation needs.
class UlogTopics {
 public:
  static bool knows(const std::string& topic);
  /// Throws `DamagedRecord`.
  void take(const std::string& topic, const Record& record);
  Streams finish(const Parameters& parameters, const std::string& file);
  /// Whether `finish` took the topic, and not another of its kind.
  [[nodiscard]] bool hasUsed(const std::string& topic) const { return knows(topic) && !passed_over_.contains(topic); }

 private:
  struct Receiver {
    std::vector<nav::GnssFix> fixes;  ///< Above the sea.
    std::vector<double> ellipsoidal_heights;
    std::size_t unfixed = 0;
  };

  void takeFix(double t, const Record& record, Receiver& receiver);
  void takeCapture(double t, const Record& record);
  void settleHeights(const Receiver& receiver);
  /// The first of the topics that has any records.
  template <typename Records>
  Records firstOf(std::initializer_list<std::pair<const char*, Records*>> topics);

  Streams streams_;
  std::map<std::string, Receiver> receivers_;
  std::map<std::string, std::vector<nav::PressureAltitude>> altitudes_;
  std::vector<double> commands_;
  std::vector<Attitude> captures_;
  std::size_t captures_off_airframe_ = 0;
  std::set<std::string> passed_over_;
};

}  // namespace triptych::app
