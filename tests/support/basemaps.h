#pragma once

#include <functional>

#include <opencv2/core/mat.hpp>

#include "nav/aids/basemap/map_pin.h"
#include "tests/support/test.h"

namespace triptych::test {

/// A rendered flight's true ground as another sensor might show it: four times as coarse, with its tones bent and
/// turned over. `change` may then alter its pixels. Returns `file`.
fs::path writeBasemap(const fs::path& flight, const fs::path& file, const std::function<void(cv::Mat4b&)>& change = {});

/// Where a pixel of a rendered flight's frame truly lies.
nav::MapPin truePin(const fs::path& flight, int frame, const Vector2d& pixel);

/// A copy of a rendered flight that lacks some tables, and the sections of the same names. Returns `copy`.
fs::path copyWithout(const fs::path& flight, const fs::path& copy, const std::vector<std::string>& parts);

}  // namespace triptych::test
