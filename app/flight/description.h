#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// A label and its value, for people.
using Fact = std::pair<std::string, std::string>;

/// A summary of what was read from the flight.
std::vector<Fact> factsOf(const Flight& flight);
/// A line for each fact and finding.
std::string describeAsText(const std::vector<Fact>& facts, const Findings& findings);
/// The output of `triptych info --json`.
std::string describeAsJson(const Flight& flight);

}  // namespace triptych::app
