#include "ui/plots/flight_plots.h"

#include "app/flight/flight.h"
#include "app/geolocation/cursor_facts.h"
#include "app/simulate/error_statistics.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

using nav::TrajectoryPoint;
using Style = Curve::Style;

/// These return the three axes of one of `kStateGroups`, in its unit.
Vector3d valueOf(const nav::WorldFrame& world, const TrajectoryPoint& point, int state) {
  const std::array values{world.toWorld(point.position), point.velocity, point.attitude, point.gyro_bias,
                          point.accel_bias};
  return values.at(state) / app::kStateGroups.at(state).unit_in_si;
}

Vector3d sigmaOf(const TrajectoryPoint& point, int state) {
  const std::array sigmas{point.positionSigma(), point.velocity_sigma, point.attitude_sigma, point.gyro_bias_sigma,
                          point.accel_bias_sigma};
  return sigmas.at(state) / app::kStateGroups.at(state).unit_in_si;
}

Vector3d errorOf(const nav::TrajectoryError& error, int state) {
  const std::array errors{error.position, error.velocity, error.attitude, nav::unknownVector(), nav::unknownVector()};
  return errors.at(state) / app::kStateGroups.at(state).unit_in_si;
}

template <typename Value>
Curve curveOf(Curve curve, const OpenFlight& flight, const nav::Trajectory& trajectory, const Value& value) {
  for (const TrajectoryPoint& point : trajectory) {
    if (const double y = value(point); std::isfinite(y)) curve.points.emplace_back(point.t - flight.start_t, y);
  }
  return curve;
}

/// One plot per axis, with a three-sigma band around `middle(point, axis)`. `fill(plot, axis)` adds the other curves.
template <typename Middle, typename Fill>
std::vector<Plot> bandedPlots(const OpenFlight& flight, int state, const Middle& middle, const Fill& fill) {
  const app::StateGroup& group = app::kStateGroups.at(state);
  std::vector<Plot> plots;
  for (int axis = 0; axis < 3; ++axis) {
    Plot& plot = plots.emplace_back(Plot{QString("%1 (%2)").arg(group.axes[axis], group.unit)});
    for (const Curve& edge : {Curve{"±3σ", colours::kPlotSigma, Style::kBand}, Curve{"", colours::kPlotSigma}}) {
      const double sigmas = edge.name.isEmpty() ? -3 : 3;
      plot.curves.push_back(curveOf(edge, flight, flight.solution().best, [&](const TrajectoryPoint& point) {
        return middle(point, axis) + sigmas * sigmaOf(point, state)[axis];
      }));
    }
    if (plot.curves.front().points.empty()) return {};
    fill(plot, axis);
    plot.settled_x = std::lerp(plot.curves[0].points.front().x(), plot.curves[0].points.back().x(), 0.05);
  }
  return plots;
}

/// The line of sight as the frames' telemetry has it.
std::vector<Plot> recordedAimPlots(const OpenFlight& flight) {
  const std::vector<app::Frame>& frames =
      flight.hasVideo() ? flight.recording->video->frames : flight.recording->frames;
  const std::vector<Curve> curves{{"recorded", colours::kPlotValue}};
  std::vector<Plot> plots{
      {frames.front().telemetry.ned_from_body ? "azimuth from the nose (°)" : "azimuth from north (°)", curves},
      {"elevation (°)", curves},
      {"roll (°)", curves}};
  for (const app::Frame& frame : frames) {
    if (!frame.telemetry.hasAttitude()) continue;
    const Vector3d angles = degrees(1) * app::gimbalAnglesOf(frame.telemetry);
    for (int i = 0; i < 3; ++i) plots[i].curves[0].points.emplace_back(frame.t - flight.start_t, angles[2 - i]);
  }
  if (plots[0].curves[0].points.empty()) return {};
  if (!flight.recording->zooms()) return plots;
  plots[2] = {"focal length (px)", curves};
  for (int i = 0; i < std::ssize(flight.recording->frames); ++i)
    plots[2].curves[0].points.emplace_back(flight.recording->frames[i].t - flight.start_t,
                                           flight.recording->cameraOf(i).fx);
  return plots;
}

}  // namespace

QStringList stateNames() {
  QStringList names;
  for (const app::StateGroup& group : app::kStateGroups)
    names << QString(group.title).left(1).toUpper() + (group.title + 1);
  return names;
}

std::vector<Plot> valuePlots(const OpenFlight& flight, int state) {
  const auto value = [&](const TrajectoryPoint& point, int axis) {
    return valueOf(flight.solution().world, point, state)[axis];
  };
  return bandedPlots(flight, state, value, [&](Plot& plot, int axis) {
    const auto along = [&](const TrajectoryPoint& point) { return value(point, axis); };
    plot.curves.push_back(curveOf({"truth", colourOf(Tone::kPlain), Style::kDashed}, flight, flight.truth, along));
    plot.curves.push_back(curveOf({"estimate", colours::kPlotValue}, flight, flight.solution().best, along));
  });
}

std::vector<Plot> errorPlots(const OpenFlight& flight, int state) {
  const auto zero = [](const TrajectoryPoint& /*point*/, int /*axis*/) { return 0.0; };
  return bandedPlots(flight, state, zero, [&](Plot& plot, int axis) {
    if (const Track* before = flight.track(Layer::kBefore)) {
      plot.curves.push_back(curveOf({"3σ before the last run", colours::kBefore, Style::kDashed}, flight,
                                    before->trajectory,
                                    [&](const TrajectoryPoint& point) { return 3 * sigmaOf(point, state)[axis]; }));
    }
    Curve& curve = plot.curves.emplace_back(Curve{"error against truth", colours::kPlotValue});
    for (const nav::TrajectoryError& error : flight.errors) {
      if (const double y = errorOf(error, state)[axis]; std::isfinite(y))
        curve.points.emplace_back(error.estimate->t - flight.start_t, y);
    }
  });
}

std::vector<Plot> gimbalPlots(const OpenFlight& flight) {
  if (!flight.recording || flight.recording->frames.empty()) return {};
  const app::Flight& recording = *flight.recording;
  if (!recording.hasImu() || recording.imu_is_optional) return recordedAimPlots(flight);
  const std::vector<Curve> curves{{"recorded", colours::kPlotValue},
                                  {"downward frame", colours::kPlotSigma, Style::kDots}};
  std::vector<Plot> plots{{"pan (°)", curves}, {"tilt (°)", curves}, {"focal length (px)", curves}};
  for (int frame = 0; frame < std::ssize(recording.frames); ++frame) {
    const std::array values{degrees(recording.gimbalOf(frame).pan), degrees(recording.gimbalOf(frame).tilt),
                            recording.cameraOf(frame).fx};
    for (std::size_t i = 0; i < plots.size(); ++i) {
      const Vector2d point(recording.frames[frame].t - flight.start_t, values[i]);
      plots[i].curves[0].points.push_back(point);
      if (recording.scan && recording.scan->isDownward(frame)) plots[i].curves[1].points.push_back(point);
    }
  }
  if (!recording.zooms()) plots.pop_back();
  return plots;
}

std::vector<Plot> innovationPlots(const OpenFlight& flight) {
  constexpr const char* kAgainstGate = "χ² / gate";
  const std::vector<Curve> kinds{
      {"gnss", colours::kPlotSigma, Style::kDots},      {"sequential", colours::kPlotValue, Style::kDots},
      {"mosaic", colours::kPlotValue, Style::kDots},    {"loop", colourOf(Tone::kPlain), Style::kDots},
      {"terrain", colours::kFix, Style::kDots},         {"basemap", colours::kInertial, Style::kDots},
      {"rejected", colours::kRejected, Style::kCrosses}};
  std::vector<Plot> plots{{"innovation (m)", kinds, true}, {kAgainstGate, kinds, true}, {"residual (px)", kinds}};
  for (const nav::UpdateRecord& update : flight.solution().updates) {
    const auto kind = std::ranges::find(kinds, update.accepted ? toQt(nameOf(update.kind)) : "rejected", &Curve::name);
    const std::array values{
        update.innovation_m,
        update.gate && update.chi_square ? std::optional(*update.chi_square / *update.gate) : std::nullopt,
        update.residual_px};
    for (std::size_t i = 0; i < plots.size() && kind != kinds.end(); ++i) {
      if (values[i]) plots[i].curves[kind - kinds.begin()].points.emplace_back(update.t - flight.start_t, *values[i]);
    }
  }
  std::erase_if(plots, [](const Plot& plot) {
    return std::ranges::all_of(plot.curves, [](const Curve& curve) { return curve.points.empty(); });
  });
  for (Plot& plot : plots) {
    if (plot.label == kAgainstGate)
      plot.curves.push_back({"gate", colours::kRejected, Style::kDashed, {{0, 1}, {flight.end_t - flight.start_t, 1}}});
  }
  return plots;
}

}  // namespace triptych::ui
