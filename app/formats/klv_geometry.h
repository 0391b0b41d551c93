#pragma once

#include "app/formats/klv_packet.h"
#include "app/formats/parsers.h"

namespace triptych::app {

/// The latest value of each item, as a packet may omit unchanged ones. Under MISB ST 0107 a value expires unless it is
/// repeated in time.
class KnownKlvItems {
 public:
  void update(const KlvPacket& packet, double t) {
    constexpr double kLifeSeconds = 30;
    std::erase_if(items_, [&](const auto& entry) { return t - entry.second.t > kLifeSeconds; });
    for (const auto& [item, value] : packet.items) items_[item] = {t, value};
  }

  std::optional<double> operator[](KlvItem item) const {
    return items_.contains(item) ? items_.at(item).value : std::nullopt;
  }

 private:
  struct Known {
    double t = 0;
    std::optional<double> value;
  };
  std::map<KlvItem, Known> items_;
};

/// Adds the sensor's position and aim, from whichever of the standards' forms the items have.
void addKlvGeometry(double t, const KnownKlvItems& known, const KlvOptions& options, Streams& streams);

}  // namespace triptych::app
