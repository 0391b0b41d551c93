#pragma once

#include "app/flight/description.h"
#include "app/review/shared_bench.h"

namespace triptych::app {

std::vector<Fact> factsOf(const TripletPreview& preview);
/// The output of `triptych triplet --json`: an object for one triplet, and a list for a frame's partners.
std::string describeAsJson(const TripletPreview& preview);
std::string describeAsJson(const std::vector<TripletPreview>& partners);

std::vector<Fact> factsOf(const SharedPreview& preview);
std::string describeAsJson(const SharedPreview& preview);
std::string describeAsJson(const std::vector<SharedPreview>& partners);

}  // namespace triptych::app
