#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace triptych::app {

/// A run's settings as their user gave them. Each is an option of `triptych run`; an empty one is at its default.
struct Settings {
#define TRIPTYCH_SETTING(Type, key, initial, ...) Type key = initial;
#include "app/settings/setting_rows.h"
#undef TRIPTYCH_SETTING

  bool operator==(const Settings&) const = default;
};

}  // namespace triptych::app
