#pragma once

#include <span>

#include "app/project/project.h"
#include "app/results/results.h"

namespace triptych::app {

/// The options of `triptych export`, as the user gave them. An empty member takes its default.
struct ExportRequest {
  std::string format;
  fs::path file;
  std::string region;
  std::optional<double> gsd_m;
  std::string crs;
  std::string track;
  bool overwrites = false;  ///< Whether sidecar files of `file` may be replaced, whatever they hold.
  std::string kind;
  std::string heights;
  std::string name;
  std::string span;
  std::string compression;
};

struct ExportJob;
class ProjectInputs;

struct ExportFormat {
  /// What the format is made from, which decides the options that it takes.
  enum class Source { kMosaic, kWebMosaic, kTrack, kFrames, kSurface, kMarks, kChip, kClip, kReport };

  const char* name;
  const char* extension;  ///< The default extension. Empty for a format that is a folder.
  const char* description;
  Source source;
  bool needs_earth;
  void (*write)(const ExportJob& job);
  bool takes_heights = false;  ///< Whether its heights may be above any datum.

  [[nodiscard]] bool takesRegion() const { return source == Source::kMosaic || source == Source::kWebMosaic; }
  [[nodiscard]] bool takesCrs() const { return source == Source::kMosaic || source == Source::kSurface; }
  [[nodiscard]] bool takesGsd() const { return takesRegion() || takesCrs(); }
  [[nodiscard]] bool takesCompression() const { return std::string_view(name) == "geotiff"; }
  [[nodiscard]] bool takesTrack() const { return source == Source::kTrack; }
};

/// Of a GeoTIFF. The first is the mosaic's own, and the last two lose a little.
inline constexpr std::array kCompressions{"deflate", "lzw", "zstd", "jpeg", "webp"};

std::span<const ExportFormat> exportFormats();

/// Validates the request without writing anything. Throws `InputError`.
void checkExport(const Project& project, const Results& results, const ExportRequest& request);
/// Throws `Error` or `Cancelled`, in which case any existing file of that name is left intact.
Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       Progress& progress);
/// The same, with the inputs found already.
Findings exportResults(const Project& project, const Results& results, const ExportRequest& request,
                       const ProjectInputs& inputs, Progress& progress);

}  // namespace triptych::app
