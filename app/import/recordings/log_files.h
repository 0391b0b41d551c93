#pragma once

#include "app/formats/parsers.h"
#include "app/import/recordings/recording.h"

namespace triptych::app {

enum class FileKind {
  kVideo,
  kRosBag,
  kSqliteBag,
  kMcap,
  kUlog,
  kDataFlash,
  kKlv,
  kSubtitles,
  kRtklib,
  kNmea,
  kGpx,
  kTable
};

/// Identifies a file by its first bytes, or else by its extension.
std::optional<FileKind> kindOfFile(const fs::path& file);
/// The kind's name, for display.
std::string nameOf(FileKind kind);

/// For any stream of KLV.
KlvOptions klvOptionsOf(const Settings& settings);

/// Any of the kinds from `kUlog` on. Throws `InputError`.
Streams readLog(const fs::path& file, const Settings& settings);

}  // namespace triptych::app
