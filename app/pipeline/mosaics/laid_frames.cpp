#include "app/pipeline/mosaics/laid_frames.h"

#include "app/project/project_files.h"

namespace triptych::app {
namespace {

using FrameSpan = std::span<const mosaic::PlacedFrame>;

/// Sorts the frames by their sensors, with the main one first: a colour camera, or else the one that leads its rig.
/// Frames of values that have no kind are thermal.
std::vector<FrameSpan> sortByKind(LaidFrames& laid) {
  const std::vector<Frame>& recorded = laid.run->flight().frames;
  const auto leader =
      std::ranges::find_if(recorded, [](const Frame& frame) { return frame.capture >= 0 && !frame.is_follower; });
  for (mosaic::PlacedFrame& frame : laid.frames) {
    if (frame.kind.empty() && frame.samples != mosaic::Samples::kPicture) frame.kind = kThermalName;
  }
  const auto orderOf = [&](const mosaic::PlacedFrame& frame) {
    return std::tuple(!frame.kind.empty(), leader == recorded.end() || frame.kind != leader->kind,
                      frame.kind == kThermalName, frame.kind, frame.samples == mosaic::Samples::kPicture,
                      frame.samples);
  };
  std::ranges::stable_sort(laid.frames, {}, orderOf);
  std::vector<FrameSpan> kinds;
  for (auto from = laid.frames.begin(); from != laid.frames.end(); from += std::ssize(kinds.back()))
    kinds.emplace_back(from, std::ranges::upper_bound(from, laid.frames.end(), orderOf(*from), {}, orderOf));
  return kinds;
}

/// Whether two sensors show much the same ground at each capture, as a multispectral camera's bands do.
bool areBandsOfOneRig(FrameSpan first, FrameSpan second) {
  constexpr double kMostApart = 0.15;
  const auto& [one, other] = std::tie(first[first.size() / 2], second[second.size() / 2]);
  return one.capture >= 0 && other.capture >= 0 &&
         std::abs(one.camera.halfWidth() / other.camera.halfWidth() - 1) < kMostApart;
}

std::vector<mosaic::ChosenArea> chosenAreasOf(const LaidFrames& laid) {
  std::vector<FlightRun*> runs = laid.sharers;
  runs.push_back(laid.run);
  std::vector<mosaic::ChosenArea> areas;
  for (const FlightRun* run : runs) {
    for (mosaic::ChosenArea area : run->plan().mosaic.value().chosen) {
      const int number = mosaic::PlacedFrame{.number = area.frame, .vehicle = run->project().focus}.sourceNumber();
      if (std::ranges::count(laid.frames, number, &mosaic::PlacedFrame::sourceNumber) == 0)
        run->job().findings.warn(
            "frame-not-in-mosaic",
            phrase("--fill-from names frame {}, which is not in the mosaic. Choose another.", area.frame));
      areas.push_back({number, std::move(area.corners)});
    }
  }
  return areas;
}

/// Calls `make` for each kind of sensor, with the main one first. They all have one grid.
void forEachKind(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints,
                 const std::function<void(const mosaic::MosaicJob&, bool is_main)>& make) {
  const Job& job = laid.run->job();
  const std::vector<FrameSpan> kinds = sortByKind(laid);
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const mosaic::PlacedFrame& first = kinds[i].front();
    if (i > 0 && first.kind == kinds[i - 1].front().kind) {
      job.findings.warn(
          "samples-differ",
          phrase("Left out of the {} mosaic, as they hold other values than the rest: {}, the first being {}.",
                 first.kind, countOf(kinds[i].size(), "frame"), first.file.filename().string()));
      continue;
    }
    mosaic::MosaicOptions options = job.plan.mosaic.value();
    options.ground_sigma_m = laid.ground.sigma_m;
    options.lone_ground_sigma_m = laid.smooth_sigma_m.value_or(laid.ground.sigma_m);
    options.chosen = chosenAreasOf(laid);
    options.has_layers &= i == 0;
    const auto model = std::find_if(kinds.begin(), kinds.begin() + static_cast<std::ptrdiff_t>(i),
                                    [&](FrameSpan other) { return areBandsOfOneRig(other, kinds[i]); });
    make({laid.world(), *laid.ground.surface, kinds[i], options, checkpoints, laid.frames, kinds[0], *model}, i == 0);
  }
}

}  // namespace

FrameSpan mainFramesOf(LaidFrames& laid) {
  return sortByKind(laid).front();
}

std::optional<LaidFrames> layFlight(FlightRun& run) {
  Results& results = run.results();
  const std::optional<Ground> ground = chooseGround(run.job(), results.solution);
  if (!ground) return std::nullopt;
  results.ground = ground->description;
  LaidFrames laid{&run, *ground, layOnGround(run.job(), *ground, results.solution)};
  return !laid.frames.empty() ? std::optional(std::move(laid)) : std::nullopt;
}

void writeMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints, const fs::path& file) {
  Results& results = laid.run->results();
  results.kinds.clear();
  forEachKind(laid, checkpoints, [&](const mosaic::MosaicJob& job, bool is_main) {
    const std::string& kind = job.frames.front().kind;
    const mosaic::MosaicFacts facts =
        mosaic::writeGlobalMosaic(is_main ? file : mosaic::fileBeside(file, kind), job, laid.run->job().progress);
    if (is_main) results.mosaic = facts;
    results.kinds.push_back(kind.empty() ? "colour" : kind);
  });
  if (results.kinds.size() == 1) results.kinds.clear();
  for (FlightRun* sharer : laid.sharers)
    std::tie(sharer->results().mosaic, sharer->results().kinds) = std::tie(results.mosaic, results.kinds);
}

void prepareMosaic(LaidFrames& laid, const mosaic::CheckpointStore& checkpoints,
                   const std::optional<mosaic::Share>& share) {
  forEachKind(laid, checkpoints, [&](const mosaic::MosaicJob& job, bool /*is_main*/) {
    mosaic::prepareGlobalMosaic(job, share, laid.run->job().progress);
  });
}

}  // namespace triptych::app
