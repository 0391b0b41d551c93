#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "nav/aids/cooperative/cooperation.h"
#include "nav/filter/update_record.h"

/// A vehicle's name is also that of its results folder, and appears in triplets and tables.
namespace triptych::app {

/// A valid vehicle name made from a flight's name, numbered if need be to differ from all of `taken`, ignoring case.
std::string vehicleNameFor(const std::string& flight_name, const std::vector<std::string>& taken);

/// The same for many flights in turn, in a time that does not grow with the names that are taken.
class VehicleNamer {
 public:
  std::string take(const std::string& flight_name);
  /// Returns whether it was free.
  bool reserve(const std::string& name);

 private:
  std::set<std::string> taken_;  ///< In small letters.
  std::map<std::string, int> last_numbers_;
};

/// The index of `name` in `names`. Throws an `InputError` that names `place`.
int vehicleNamed(const std::string& name, const std::vector<std::string>& names, const std::string& place);

/// A frame as "leader:4".
struct NamedFrame {
  std::string vehicle;
  int frame = 0;

  bool operator==(const NamedFrame&) const = default;
};
std::optional<NamedFrame> parseNamedFrame(const std::string& text);
using NamedTriplet = std::array<NamedFrame, 3>;

/// From "leader:4,leader:6,follower:27", in any order. Throws an `InputError` that names `place`.
NamedTriplet parseNamedTriplet(const std::string& text, const std::string& place);
std::string toText(const NamedTriplet& frames);
/// The order of a triplet's frames does not matter.
bool isAmong(const NamedTriplet& frames, const std::vector<NamedTriplet>& triplets);
/// The frames of a cooperative update, and nothing for any other update.
std::optional<NamedTriplet> namedFramesOf(const nav::UpdateRecord& update);

}  // namespace triptych::app
