#include "app/pipeline/photos/photo_estimation.h"

#include "app/pipeline/block/block_notes.h"
#include "app/pipeline/block/block_placing.h"
#include "app/pipeline/block/block_start.h"
#include "app/pipeline/graph/ground_points.h"
#include "app/pipeline/job/fix_notes.h"
#include "app/pipeline/matching/triplet_checks.h"
#include "nav/aids/barometer/take_off_heights.h"
#include "nav/aids/basemap/pin_fixes.h"
#include "nav/aids/gnss/gnss_factors.h"
#include "nav/aids/loop/drift_gate.h"
#include "nav/geometry/statistics.h"

namespace triptych::app {
namespace {

using Use = nav::GroundPointFit::Use;

std::vector<int> usableFrames(const Plan& plan, const std::vector<FrameResult>& frames) {
  std::vector<int> usable;
  for (int i = 0; i < std::ssize(frames); ++i) {
    if (frames[i].status != FrameStatus::kRejected && !plan.edits.image_updates_off.sequential.contains(i))
      usable.push_back(i);
  }
  return usable;
}

/// Sky has next to no features, and lies at the top of a frame.
bool mayShowSky(const mosaic::Features& features, const nav::Camera& camera) {
  constexpr std::ptrdiff_t kFewestOnGround = 10;
  return std::ranges::count_if(features, [&](const mosaic::Feature& feature) {
           return 4 * feature.keypoint.pixel().y() < camera.height;
         }) < kFewestOnGround;
}

class PhotoEstimation : public Estimation {
 public:
  explicit PhotoEstimation(FlightRun& run)
      : job_(run.job()),
        solution_(run.results().solution = {.frames = run.inspectFrames()}),
        start_(job_, usableFrames(job_.plan, solution_.frames)) {
    GraphPart& part = parts_.emplace_back(GraphPart{&run});
    for (int frame = 0; frame < std::ssize(solution_.frames); ++frame) {
      part.frames.push_back(frame);
      part.views[frame] = frame;
    }
  }

  void matchOverlaps() override {
    if (job_.plan.usesImages()) graph_.tracks = start_.matchOverlaps(usableTriplets(job_, solution_));
  }

 private:
  [[nodiscard]] bool hasPositions() const {
    return std::ranges::count_if(start_.scene().block.views,
                                 [](const nav::View& view) { return view.position_prior.is_measured; }) >= 2;
  }

  void complete() override {
    graph_.world = start_.scene().world;
    graph_.block = start_.scene().block;
    for (nav::Lens& lens : graph_.block.lenses) lens.freedom = job_.plan.freedomOf(lens, job_.flight.zooms());
    graph_.addAid<nav::TelemetryFactors>();
    if (!hasPositions()) addTakeOffHeights();
    if (!graph_.block.points.empty()) {
      job_.progress.begin("Checking the positions", 1 + nav::kDiagnosisSteps);
      nav::diagnose(graph_, job_.progress);
      nav::solveAfresh(graph_, job_.progress);
    }
    // Control is far better than any map.
    if (!addGroundPoints()) addMaps();
  }

  /// A basemap leaves the block's tilt free, and a tilt moves the cameras.
  void addTakeOffHeights() {
    const auto isRecorded = [](const Frame& frame) { return frame.telemetry.height_above_take_off_m.has_value(); };
    const bool is_assumed = job_.plan.uses(Aid::kBasemap) && !job_.plan.terrain && job_.plan.ground_points.empty() &&
                            std::ranges::none_of(job_.flight.frames, isRecorded);
    auto& heights = graph_.addAid<nav::TakeOffHeights>(is_assumed);
    for (const int view : start_.usable()) {
      const Frame& frame = job_.flight.frames[view];
      if (is_assumed || isRecorded(frame))
        heights.add(view, frame.sortie, frame.telemetry.height_above_take_off_m.value_or(0));
    }
  }

  /// Returns whether any may hold the block.
  bool addGroundPoints() {
    if (job_.plan.ground_points.empty()) return false;
    control_world_ = graph_.world.isOnEarth() ? graph_.world : nav::WorldFrame(job_.plan.ground_points.front().place);
    const std::vector<int> counts = nav::pointsPerView(graph_.block);
    graph_.ground_points = groundPointsOf(
        job_, control_world_, [&](int frame) { return counts[frame] > 0 ? std::optional(frame) : std::nullopt; });
    return std::ranges::any_of(graph_.ground_points,
                               [](const nav::GroundPoint& point) { return !point.is_check && !point.marks.empty(); });
  }

  void addMaps() {
    const nav::TelemetryBlock& scene = start_.scene();
    nav::BlockPlacing placing = placeOnMaps(job_, scene, start_.usable(), graph_);
    lost_ = placing.lost;
    if (placing.is_on_earth && !scene.has_recorded_heights) noteGuessedHeights(job_);
    for (nav::UpdateRecord& record : placing.records) record.t = job_.flight.frames[record.frames.back()].t;
    fixes_ = placing.records;
    notePlacing(job_, placing, nav::median(scene.heights));
    if (scene.scale_height && !hasPositions() && job_.plan.followsFrames() && !placing.is_fixed &&
        job_.plan.edits.pins.size() < 2) {
      job_.findings.warn("scale-assumed", phrase("With fewer than two positions, the scale rests on a flying height of "
                                                 "{:.0f} m, and north on the recorded headings, if any.",
                                                 *scene.scale_height));
    } else if (scene.scale_height && hasPositions() && !graph_.block.points.empty()) {
      job_.findings.assume(
          "scale-from-one-spot",
          phrase("The frames are all from one spot, so the scale rests on a flying height of {:.0f} m.",
                 *scene.scale_height));
    }
  }

  /// Control puts a block on Earth that was not.
  void review(nav::Solved& solved) override {
    const auto holding = std::ranges::count(solved.ground_points, Use::kControl, &nav::GroundPointFit::use);
    if (holding > 0) graph_.world = control_world_;
    if (holding > 0 && holding < 3 && !hasPositions())
      job_.findings.warn("too-little-control",
                         phrase("With no positions, three control points are needed. {} of the result is a guess.",
                                std::string(holding == 1 ? "The size, north and level" : "The level")));
    for (nav::GroundPointFit& fit : graph_.world.isOnEarth() ? std::span<nav::GroundPointFit>() : solved.ground_points)
      fit = {fit.use, fit.wrong_marks};
  }

  void takePins() {
    for (const nav::PinFactors* pins : graph_.aidsOf<nav::PinFactors>()) {
      for (nav::UpdateRecord& record : pins->records(graph_)) {
        record.t = job_.flight.frames[record.frames[0]].t;
        record.kind = Aid::kBasemap;
        fixes_.push_back(std::move(record));
      }
    }
  }

  void rejectUnplaced() {
    const nav::Block& block = graph_.block;
    std::vector<std::string> skies;
    leaveOutLost(job_, lost_, solution_);
    for (std::size_t i = 0; i < block.views.size(); ++i) {
      FrameResult& frame = solution_.frames[i];
      const auto isPinned = [&](const nav::MapPin& pin) { return pin.frame == static_cast<int>(i); };
      if (frame.status != FrameStatus::kNavigationOnly ||
          (block.points.empty() && std::ranges::any_of(job_.plan.edits.pins, isPinned)))
        continue;
      if (!block.views[i].position_prior.is_measured) {
        frame.note = "it has no position, and matches no other frame";
        frame.world_from_camera.reset();
      } else if (job_.plan.followsFrames() && !job_.flight.frames[i].telemetry.hasAttitude() &&
                 mayShowSky(*job_.library.features(static_cast<int>(i)), frame.camera)) {
        frame.note = "it has no recorded attitude, matches no other frame, and may show the sky";
        skies.push_back(frame.name);
      }
      if (!frame.note.empty()) frame.status = FrameStatus::kRejected;
    }
    if (!skies.empty())
      job_.findings.warn("frames-may-show-sky",
                         phrase("Left out, as they match nothing, have no recorded attitude and may show the sky: {}.",
                                listOf(skies)));
  }

  void conclude() override {
    const nav::Block& block = graph_.block;
    rejectUnplaced();
    if (std::ranges::any_of(graph_.aidsOf<nav::TakeOffHeights>(), &nav::TakeOffHeights::usesAssumption))
      job_.findings.assume("one-height-assumed",
                           "No heights are recorded, and the cameras lie on a plane, so the flight is taken to have "
                           "kept one height. If it followed a slope, give --dtm.");
    if (block.fits_readout_turns)
      job_.findings.assume(
          "shutter-turns",
          "The camera turns while its rolling shutter reads a frame. Each frame's turn is estimated, and allowed for.");
    for (const auto& [frames, pair] : start_.pairs()) solution_.pairs.push_back(resultOf(pair));
    std::vector<nav::UpdateRecord> loops;
    for (const BlockLoop& loop : start_.loops()) loops.push_back(loop.record);
    nav::reviewLoops(block, loops);
    for (std::size_t i = 0; i < loops.size(); ++i) {
      solution_.updates.push_back(loops[i]);
      if (start_.loops()[i].is_named) noteTriplet(job_, loops[i], {});
    }
    if (job_.plan.followsFrames()) {
      std::ranges::move(recordsOf(job_, block, start_.usable()), std::back_inserter(solution_.updates));
      reportWrongTags(job_, block);
    }
    takePins();
    std::ranges::move(fixes_, std::back_inserter(solution_.updates));
    parts_[0].run->take({solution_});
  }

  const Job& job_;
  Solution& solution_;
  BlockStart start_;
  nav::WorldFrame control_world_;
  std::vector<nav::UpdateRecord> fixes_;
  std::vector<int> lost_;
};

}  // namespace

std::unique_ptr<Estimation> startFromTelemetry(FlightRun& run) {
  return std::make_unique<PhotoEstimation>(run);
}

}  // namespace triptych::app
