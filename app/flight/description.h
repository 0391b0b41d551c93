#pragma once

#include "app/flight/flight.h"

namespace triptych::app {

/// A label and its value, for people.
using Fact = std::pair<std::string, std::string>;

/// A summary of what was read from the flight.
std::vector<Fact> factsOf(const Flight& flight);
/// The files and streams that are used, and those left out, by their reasons. Long lists are cut short.
std::vector<Fact> factsOf(const Account& account);

/// A line for each fact and finding.
std::string describeAsText(const std::vector<Fact>& facts, const Findings& findings);
/// The output of `triptych info --json`.
std::string describeAsJson(const Flight& flight, const std::vector<std::string>& channels = {});

}  // namespace triptych::app
