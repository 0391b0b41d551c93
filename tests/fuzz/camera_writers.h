#pragma once

#include <opencv2/core/mat.hpp>

#include "tests/fuzz/log_writers.h"

namespace triptych::test {

/// One payload of GoPro's telemetry, with all the samples and fixes.
std::string toGpmf(const app::Streams& streams);
/// DJI's .MRK file, with photos numbered from 1, fixed by RTK and dated from `kSampleDay`.
std::string toDjiMarks(std::span<const nav::GnssFix> fixes);
/// With the gimbal's pitch and yaw.
std::string toDjiMakerNote(float pitch_deg, float yaw_deg);
/// The user data of MISB ST 0604.
std::string toFrameStamp(double utc);
/// As FFmpeg hands on a synchronous stream: in cells of `size` bytes, of which the first has lost its header.
std::string toCells(const std::string& klv, std::size_t size);
/// Puts a sensor's values into a JPEG of their size, as DJI does or else as FLIR does.
std::string withRadiometricValues(const std::string& jpeg, const cv::Mat1w& values, bool is_dji);

}  // namespace triptych::test
