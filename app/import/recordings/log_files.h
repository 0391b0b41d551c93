#pragma once

#include "app/import/recordings/recording.h"

namespace triptych::app {

enum class FileKind { kVideo, kRosBag, kMcap, kUlog, kDataFlash, kKlv, kSubtitles, kRtklib, kNmea, kGpx, kTable };

/// By its first bytes, or else by its ending.
std::optional<FileKind> kindOfFile(const fs::path& file);
/// In words, for its user.
std::string nameOf(FileKind kind);

/// Any of the kinds from `kUlog` on. Throws `InputError`.
Streams readLog(const fs::path& file, const Settings& settings);

}  // namespace triptych::app
