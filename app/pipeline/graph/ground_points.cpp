#include "app/pipeline/graph/ground_points.h"

namespace triptych::app {

std::vector<nav::GroundPoint> groundPointsOf(const Job& job, const nav::WorldFrame& world, const ViewOfFrame& view_of) {
  constexpr double kSharpDiagonal = 2500;  // px. A mark in a larger frame is no better for that.
  const std::vector<SurveyedPoint>& surveyed = job.plan.ground_points;
  const auto level = std::ranges::find(surveyed, true, &SurveyedPoint::has_height);
  std::vector<nav::GroundPoint> points;
  for (const SurveyedPoint& own : surveyed) {
    nav::Geodetic place = own.place;
    if (!own.has_height) place.height_m = level != surveyed.end() ? level->place.height_m : world.origin().height_m;
    nav::GroundPoint& point = points.emplace_back(
        nav::GroundPoint{world.toWorld(place), own.has_height, job.plan.control_sigma_m, own.is_check});
    for (const auto& [frame, pixel] : own.marks) {
      if (const auto view = view_of(frame))
        point.marks.push_back({*view, pixel, std::max(job.flight.cameraOf(frame).diagonal() / kSharpDiagonal, 1.0)});
    }
  }
  return points;
}

std::vector<ControlResult> controlResultsOf(const Job& job, const nav::WorldFrame& world,
                                            std::span<const nav::GroundPointFit> fits, const ViewOfFrame& view_of) {
  std::vector<ControlResult> results;
  for (const SurveyedPoint& point : job.plan.ground_points) {
    const nav::GroundPointFit& fit = fits[results.size()];
    ControlResult& result =
        results.emplace_back(ControlResult{point.name,
                                           point.place,
                                           static_cast<int>(point.marks.size()),
                                           {fit.use, {}, fit.error, fit.residual_px, fit.sigma_m, fit.left_out_m}});
    for (const auto& mark : point.marks) {
      if (std::ranges::count(fit.wrong_marks, view_of(mark.first).value_or(-1)) > 0)
        result.fit.wrong_marks.push_back(mark.first);
    }
    if (fit.error && fit.error->allFinite())
      result.fit.error = world.worldFromNed(world.toWorld(point.place)).conjugate() * *fit.error;
  }
  return results;
}

}  // namespace triptych::app
