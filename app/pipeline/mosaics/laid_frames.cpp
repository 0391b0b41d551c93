#include "app/pipeline/mosaics/laid_frames.h"

#include "app/project/project_files.h"

namespace triptych::app {
namespace {

/// Calls `make` for the thermal frames if there are others too, and then for the main mosaic.
void forEachKind(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints,
                 const std::function<void(const mosaic::MosaicJob&, bool is_thermal)>& make) {
  const Job& job = laid.run->job();
  const auto makeOf = [&](std::span<const mosaic::PlacedFrame> own, bool is_thermal) {
    mosaic::MosaicOptions options = job.plan.mosaic.value();
    options.ground_sigma_m = laid.ground.sigma_m;
    options.has_layers &= !is_thermal;
    make({laid.world(), *laid.ground.surface, own, options, checkpoints}, is_thermal);
  };
  std::vector<mosaic::PlacedFrame>& frames = laid.frames;
  const std::span deep(std::stable_partition(frames.begin(), frames.end(), std::not_fn(&mosaic::PlacedFrame::is_deep)),
                       frames.end());
  if (deep.empty() || deep.size() == frames.size()) return makeOf(frames, false);
  makeOf(deep, true);
  job.findings.assume("thermal-mosaic", "The sixteen-bit frames have a mosaic of their own, mosaic-thermal.tif.");
  makeOf(std::span(frames).first(frames.size() - deep.size()), false);
}

}  // namespace

std::optional<LaidFrames> layFlight(FlightRun& run) {
  Results& results = run.results();
  const std::optional<Ground> ground = chooseGround(run.job(), results.solution);
  if (!ground) return std::nullopt;
  results.ground = ground->description;
  LaidFrames laid{&run, *ground, layOnGround(run.job(), *ground, results.solution)};
  return !laid.frames.empty() ? std::optional(std::move(laid)) : std::nullopt;
}

void writeMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints, const fs::path& file) {
  forEachKind(laid, checkpoints, [&](const mosaic::MosaicJob& job, bool is_thermal) {
    laid.run->results().mosaic = mosaic::writeGlobalMosaic(is_thermal ? mosaic::fileBeside(file, kThermalName) : file,
                                                           job, laid.run->job().progress);
  });
  for (FlightRun* sharer : laid.sharers) sharer->results().mosaic = laid.run->results().mosaic;
}

void prepareMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints,
                   const std::optional<mosaic::Share>& share) {
  forEachKind(laid, checkpoints, [&](const mosaic::MosaicJob& job, bool /*is_thermal*/) {
    mosaic::prepareGlobalMosaic(job, share, laid.run->job().progress);
  });
}

}  // namespace triptych::app
