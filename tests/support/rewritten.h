#pragma once

#include "app/flight/flight.h"
#include "tests/fuzz/log_writers.h"
#include "tests/support/test.h"

/// A flight folder, as other recorders would have kept it.
namespace triptych::test {

/// With `seconds` added to its times.
app::Streams streamsOf(const app::Flight& flight, double seconds);
/// Its calibration, mount and frames.
RosRig rigOf(const app::Flight& flight, double seconds);

/// Its frames, which must be evenly spaced, through the ffmpeg program with these options.
void writeVideo(const app::Flight& flight, const fs::path& file, const QStringList& options = {});

}  // namespace triptych::test
