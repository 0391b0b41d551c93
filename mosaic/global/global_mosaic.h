#pragma once

#include <array>
#include <span>

#include "mosaic/checkpoints/checkpoint_store.h"
#include "mosaic/global/footprint.h"
#include "nav/job/progress.h"
#include "terrain/reference/crs.h"

namespace triptych::mosaic {

/// An area that the analyst wants drawn from one frame.
struct ChosenArea {
  int frame = 0;
  std::vector<nav::Geodetic> corners;
};

struct MosaicOptions {
  std::optional<double> gsd_m;          ///< By default, the frames' own resolution.
  std::optional<terrain::Crs> crs;      ///< By default, the local UTM zone.
  std::vector<nav::Geodetic> boundary;  ///< The corners of a polygon that limits it, if any.
  bool has_layers = false;
  double ground_sigma_m = 0;       ///< Of the ground's height, for the layer of sigmas.
  double lone_ground_sigma_m = 0;  ///< The same where one frame alone sees it.
  std::vector<ChosenArea> chosen;  ///< Frames go by `PlacedFrame::sourceNumber`. A later area overrules an earlier.
};

struct MosaicFacts {
  int width = 0;
  int height = 0;
  double gsd_m = 0;
  std::string crs;
  std::array<double, 3> area_m2{};  ///< That one frame sees, that two do, and that more do.
  double sigma_m = 0;               ///< The RMS horizontal error of its pixels.
};

/// The layers' files are named for the mosaic's, with a dash and one of these before the ending.
inline constexpr std::array kLayerNames{"source", "overlap", "sigma"};
std::filesystem::path fileBeside(const std::filesystem::path& mosaic_file, const std::string& name);

/// What a mosaic is made from. The frames must all hold one kind of samples.
struct MosaicJob {
  const nav::WorldFrame& world;
  const nav::Surface& ground;
  std::span<const PlacedFrame> frames;
  MosaicOptions options;
  /// Finished work is kept here, and is not done again. Jobs may share it only if their ground and images are the same.
  CheckpointStore checkpoints;
  /// For one of several mosaics on one grid: the frames of them all, and those whose resolution the grid takes.
  std::span<const PlacedFrame> all_frames = frames;
  std::span<const PlacedFrame> main_frames = frames;
  /// Another band of the same captures, whose seams it shares. What stands above the ground then leans alike in both.
  std::span<const PlacedFrame> seam_frames = frames;
};

/// Writes the orthomosaic: the frames, orthorectified onto the ground and blended, as a cloud-optimised GeoTIFF. Memory
/// does not grow with its size. Throws `InputError` if the options give no grid, or an absurdly large one.
MosaicFacts writeGlobalMosaic(const std::filesystem::path& file, const MosaicJob& job, Progress& progress);
/// Does part of that work and saves it as checkpoints: a share of the tiles, or with no share only the exposures and
/// seams.
void prepareGlobalMosaic(const MosaicJob& job, const std::optional<Share>& share, Progress& progress);

}  // namespace triptych::mosaic
