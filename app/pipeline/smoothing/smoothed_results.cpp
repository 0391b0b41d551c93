#include "app/pipeline/smoothing/smoothed_results.h"

#include "app/pipeline/block_results.h"
#include "app/results/calibration_text.h"
#include "nav/adjustment/tie_points.h"
#include "nav/cooperation/shared_update.h"

namespace triptych::app {
namespace {

/// A frame between keyframes has a gimbal error of its own, which only the filter has seen.
void turnAsFiltered(const Voyage& voyage, Solution& solution) {
  Quaterniond correction = Quaterniond::Identity();
  for (const int frame : voyage.frames) {
    Quaterniond& rotation = solution.frames[frame].world_from_camera.value().rotation;
    const Quaterniond filtered = voyage.solution().frames[frame].world_from_camera.value().rotation;
    if (voyage.viewOf(frame)) {
      correction = rotation * filtered.conjugate();
    } else if (solution.frames[frame].status == FrameStatus::kMatched) {
      rotation = correction * filtered;
    }
  }
}

void takeFrames(const Voyage& voyage, const nav::Survey& survey, const nav::SmoothedTrack& track, Solution& solution) {
  constexpr int kFewestTiePoints = 6;
  const nav::Pose from_survey = voyage.from(survey.world);
  const MatrixXd turn = nav::turnOfErrors(from_survey, 1);
  const std::vector<int> counts = nav::pointsPerView(survey.block);
  const std::vector<double> residuals = residualsOf(survey.block);
  solution.refinement.residuals_px.resize(solution.frames.size());
  for (std::size_t i = 0; i < voyage.frames.size(); ++i) {
    const int number = voyage.frames[i];
    const nav::Lens& lens = survey.block.lenses[voyage.first_lens + voyage.job().flight.frames[number].lens];
    FrameResult& frame = solution.frames[number];
    frame.camera = lens.camera;
    frame.world_from_camera = from_survey * track.cameras[i].world_from_camera;
    frame.covariance = turn * track.cameras[i].covariance * turn.transpose();
    frame.shutter = track.cameras[i].motion.scaled(lens.readout_s);
    const std::optional<int> view = voyage.viewOf(number);
    if (!view || counts[*view] < kFewestTiePoints) continue;
    frame.status = FrameStatus::kMatched;
    frame.tie_points = counts[*view];
    solution.refinement.residuals_px[number] = residuals[*view];
  }
  if (voyage.job().flight.gimbal_sigma > 0 && !voyage.views.empty()) turnAsFiltered(voyage, solution);
}

void takePoints(const Voyage& voyage, const nav::Survey& survey, Solution& solution) {
  std::vector<nav::TiePoint> own;
  for (const nav::TiePoint& point : survey.block.points) {
    const int lens = survey.block.views[point.seen.back().view].lens - voyage.first_lens;
    if (lens >= 0 && lens < std::ssize(voyage.job().flight.lenses) && point.seen.size() >= 2) own.push_back(point);
  }
  const nav::Pose from_survey = voyage.from(survey.world);
  solution.tie_points.clear();
  for (const nav::TiePoint& point : own) {
    if (point.guessed_range == 0) solution.tie_points.push_back(from_survey * point.position);
  }
  solution.reprojection_rms_px = nav::reprojectionRms(survey.block, own);
}

void takeCalibration(const Voyage& voyage, std::size_t chain, const nav::Survey& survey, const nav::Smoothed& smoothed,
                     Refinement& refinement) {
  const Flight& flight = voyage.job().flight;
  for (nav::CalibrationEstimate estimate : smoothed.calibration) {
    const bool is_of_lens = estimate.part < nav::CalibrationPart::kBoresight;
    estimate.owner -= is_of_lens ? voyage.first_lens : static_cast<int>(chain);
    if (estimate.owner >= 0 && estimate.owner < (is_of_lens ? std::ssize(flight.lenses) : 1))
      refinement.calibration.push_back(estimate);
  }
  if (voyage.views.empty()) return;
  refinement.calibration_file =
      toCalibrationFile(flight, std::span(survey.block.lenses).subspan(voyage.first_lens, flight.lenses.size()),
                        {survey.chains[chain].boresight, survey.chains[chain].time_offset_s}, refinement.calibration);
}

}  // namespace

void takeSmoothed(const Voyage& voyage, std::size_t chain, const nav::Survey& survey, const nav::Smoothed& smoothed) {
  Solution& solution = voyage.run->results().solution;
  Refinement& refinement = solution.refinement;
  refinement.method = Refinement::Method::kSmoother;
  refinement.keyframes = static_cast<int>(voyage.views.size());
  solution.best = smoothed.tracks[chain].trajectory;
  takeFrames(voyage, survey, smoothed.tracks[chain], solution);
  takePoints(voyage, survey, solution);
  takeCalibration(voyage, chain, survey, smoothed, refinement);
  std::ranges::copy(survey.chains[chain].faults, std::back_inserter(refinement.gnss_faults));
  std::ranges::sort(refinement.gnss_faults, {}, &nav::GnssFault::from_t);
  for (const auto& [closure, name] : voyage.closure_names) {
    if (survey.closures[closure].contradicted_by_m) refinement.dropped_loops.push_back(name);
  }
  refinement.control =
      controlResultsOf(voyage.job(), survey.world, std::span(smoothed.ground_points).subspan(voyage.first_ground_point),
                       [&](int frame) { return voyage.viewOf(frame); });
}

}  // namespace triptych::app
