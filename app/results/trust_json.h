#pragma once

#include "app/files/json.h"
#include "app/solution/trust.h"

/// The keys `grade`, `accuracy` and `checks` of summary.json.
namespace triptych::app {

void addTrust(const Trust& trust, Json& summary);
Trust trustFrom(const Json& summary);

}  // namespace triptych::app
