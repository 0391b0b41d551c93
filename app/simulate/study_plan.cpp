#include "app/simulate/study_plan.h"

#include <fmt/core.h>

#include "app/study/error_statistics.h"

namespace triptych::app {
namespace {

constexpr double kRounding = 1e-6;

int frameAt(double t, double frame_rate_hz, const std::string& place) {
  const double frame = t * frame_rate_hz;
  if (std::abs(frame - std::round(frame)) > 0.01) {
    throw InputError(place, fmt::format("no frame is taken at {:g} s", t),
                     fmt::format("Give a multiple of {:g} s, or change camera.rate_hz", 1 / frame_rate_hz));
  }
  return static_cast<int>(std::lround(frame));
}

void readTriplet(const YamlMap& entry, double frame_rate_hz, double duration, StudyPlan& plan) {
  const Vector3d times = entry.vector("at_s");
  const std::string place = entry.placeOf("at_s");
  if (times[0] < 0 || times[2] > duration + kRounding)
    throw InputError(place, "a time lies outside the flight", fmt::format("Give times from 0 to {:g} s", duration));
  nav::Triplet frames{};
  for (int i = 0; i < 3; ++i) frames[i] = frameAt(std::clamp(times[i], 0.0, duration), frame_rate_hz, place);
  if (frames[0] >= frames[1] || frames[1] >= frames[2])
    throw InputError(place, "the three times do not rise", "Give the two stored frames' times, then the third's");
  plan.triplets.push_back(frames);
  if (!entry.has("every_s")) return plan.moments.push_back(times[2]);

  const double every_s = entry.number("every_s", {1 / frame_rate_hz - kRounding, duration});
  const int step = frameAt(every_s, frame_rate_hz, entry.placeOf("every_s"));
  const double last_frame = entry.numberOr("until_s", duration, {times[2], duration}) * frame_rate_hz + kRounding;
  while (frames[2] + step <= last_frame) {
    for (int& frame : frames) frame += step;
    plan.triplets.push_back(frames);
  }
}

StudyMethod readMethod(const YamlMap& entry, const std::vector<StudyMethod>& earlier) {
  StudyMethod method{entry.text("name")};
  if (method.name.empty() || method.name == "inertial" ||
      std::ranges::count(earlier, method.name, &StudyMethod::name) > 0)
    throw InputError(entry.placeOf("name"), "the name \"" + method.name + "\" is not free", "Give each method its own");
  if (entry.has("constraint"))
    method.update.constraint = parseConstraint(entry.text("constraint"), entry.placeOf("constraint"));
  if (entry.has("iterations")) method.update.iterations = entry.wholeNumber("iterations", {1, kMostIterations});
  if (entry.has("scan")) method.scan = parseScanMethod(entry.text("scan"), entry.placeOf("scan"));
  if (entry.has("aid")) method.aids = parseAids(entry.text("aid"), entry.placeOf("aid"));
  if (entry.has("epipolar_rows")) method.update.epipolar_rows = entry.flag("epipolar_rows");
  if (!method.update.epipolar_rows && method.update.constraint != nav::Constraint::kThreeView) {
    throw InputError(entry.placeOf("epipolar_rows"), "only the three-view constraint has epipolar rows",
                     "Add constraint: three-view, or delete this");
  }
  return method;
}

int stateNamed(const std::string& column, const std::string& place) {
  for (int state = 0; state < StateVector::RowsAtCompileTime; ++state) {
    if (column == kStateGroups[state / 3].columns[state % 3]) return state;
  }
  throw InputError(place, "there is no state named \"" + column + "\"",
                   "Give one as errors.csv ends its columns, such as ve_m_s or roll_deg");
}

}  // namespace

StudyPlan readStudySection(const YamlMap& section, double frame_rate_hz, double duration) {
  constexpr std::size_t kMostValues = 50;
  StudyPlan plan;
  if (section.has("runs")) plan.runs = section.wholeNumber("runs", kRunBounds);
  if (section.has("points")) plan.points = section.wholeNumber("points", {nav::kFewestCommonPoints, 5000});
  plan.noise_px = section.numberOr("noise_px", plan.noise_px, {0.01, 20});
  if (section.has("aid")) plan.aids = parseAids(section.text("aid"), section.placeOf("aid"));
  if (section.has("window")) plan.window = section.wholeNumber("window", {3, 40});
  if (section.has("aided_s")) {
    const std::vector<double> span = section.numbers("aided_s", 2, 2);
    if (span[0] < 0 || span[0] >= span[1] || span[1] > duration)
      throw InputError(section.placeOf("aided_s"), "this is not a span of the flight",
                       fmt::format("Give two rising times from 0 to {:g} s", duration));
    plan.aided = {span[0], span[1]};
    plan.moments.push_back(span[1]);
  }
  if (section.has("triplets")) {
    for (const YamlMap& entry : section.maps("triplets")) readTriplet(entry, frame_rate_hz, duration, plan);
  }
  if (section.has("methods")) {
    plan.methods.clear();
    for (const YamlMap& entry : section.maps("methods")) plan.methods.push_back(readMethod(entry, plan.methods));
  }
  if (section.has("sweep")) {
    const YamlMap sweep = section.map("sweep");
    plan.sweep = {sweep.text("parameter"), sweep.numbers("values", 1, kMostValues),
                  sweep.numberOr("at_s", duration, {0, duration}), sweep.placeOf("parameter")};
    if (sweep.has("state")) plan.sweep->state = stateNamed(sweep.text("state"), sweep.placeOf("state"));
  }
  return plan;
}

}  // namespace triptych::app
