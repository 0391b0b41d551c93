#pragma once

#include <string>
#include <vector>

#include "nav/aids/cooperative/cooperation.h"
#include "nav/filter/update_record.h"

/// A vehicle's name is its folder among the results, and stands in triplets and tables.
namespace triptych::app {

/// The nearest to a flight's name that can serve, and that none of `taken` has, even where case is ignored.
std::string vehicleNameFor(const std::string& flight_name, const std::vector<std::string>& taken);

/// Throws an `InputError` that names `place`.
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
/// In any order of its frames.
bool isAmong(const NamedTriplet& frames, const std::vector<NamedTriplet>& triplets);
/// Those of an update across vehicles.
std::optional<NamedTriplet> namedFramesOf(const nav::UpdateRecord& update);

}  // namespace triptych::app
