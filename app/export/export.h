#pragma once

#include <span>

#include "app/project/project.h"
#include "app/results/results.h"

namespace triptych::app {

/// As its user gave it. Each member is an option of `triptych export`; an empty one is at its default.
struct ExportRequest {
  std::string format;
  fs::path file;
  std::string region;
  std::optional<double> gsd_m;
  std::string crs;
  std::string track;
  bool overwrites = false;  ///< Whether a file beside the one that is named may be replaced, whatever it holds.
};

struct ExportJob;
class ProjectInputs;

struct ExportFormat {
  /// What it is made from, and so which options it takes.
  enum class Source { kMosaic, kWebMosaic, kTrack, kFrames, kReport };

  const char* name;
  const char* extension;  ///< The usual one. A format with none is a folder.
  const char* description;
  Source source;
  bool needs_earth;
  void (*write)(const ExportJob& job);

  [[nodiscard]] bool takesRegion() const { return source == Source::kMosaic || source == Source::kWebMosaic; }
  [[nodiscard]] bool takesCrs() const { return source == Source::kMosaic; }
  [[nodiscard]] bool takesTrack() const { return source == Source::kTrack; }
};

std::span<const ExportFormat> exportFormats();

/// Throws the `InputError` that an export would begin with, if any.
void checkExport(const Project& project, const Results& results, const ExportRequest& request);
/// Throws `Error` or `Cancelled`, and then leaves any earlier file of that name whole.
Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       Progress& progress);
/// The same, with the inputs found already.
Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       const ProjectInputs& inputs, Progress& progress);

}  // namespace triptych::app
