#include "app/simulate/study_plan.h"

#include <set>

#include <fmt/core.h>

#include "app/formats/words.h"
#include "app/simulate/error_statistics.h"

namespace triptych::app {
namespace {

constexpr double kRounding = 1e-6;

int frameAt(double t, double frame_rate_hz, const std::string& place) {
  const double frame = t * frame_rate_hz;
  if (std::abs(frame - std::round(frame)) > 0.01) {
    throw InputError("no-such-frame", place, phrase("no frame is taken at {:g} s", t),
                     phrase("Give a multiple of {:g} s, or change camera.rate_hz", 1 / frame_rate_hz));
  }
  return static_cast<int>(std::lround(frame));
}

std::array<int, 3> readOwners(const YamlMap& entry, const StudyClock& clock) {
  std::array<int, 3> owners{};
  if (clock.vehicles.size() == 1) return owners;
  const std::string names = entry.text("vehicles");
  const Words parts = split(names, ",");
  if (parts.size() != owners.size())
    throw InputError("wrong-type", entry.placeOf("vehicles"), "these are not three names",
                     "Give each frame's, with commas between");
  for (std::size_t i = 0; i < owners.size(); ++i)
    owners[i] = vehicleNamed(std::string(parts[i]), clock.vehicles, entry.placeOf("vehicles"));
  return owners;
}

void readTriplet(const YamlMap& entry, const StudyClock& clock, StudyPlan& plan) {
  const double duration = clock.duration;
  const Vector3d times = entry.vector("at_s");
  const std::array<int, 3> owners = readOwners(entry, clock);
  const std::string place = entry.placeOf("at_s");
  if (times[0] < 0 || times[2] > duration + kRounding)
    throw InputError("span-outside-flight", place, "a time lies outside the flight",
                     phrase("Give times from 0 to {:g} s", duration));
  const auto framesAt = [&](const Vector3d& at, const std::string& where) {
    nav::SharedTriplet frames;
    for (int i = 0; i < 3; ++i)
      frames[i] = {owners[i], frameAt(std::clamp(at[i], 0.0, duration), clock.frame_rates_hz[owners[i]], where)};
    return frames;
  };
  nav::SharedTriplet frames = framesAt(times, place);
  if (times[0] > times[1] || times[1] > times[2] || std::set(frames.begin(), frames.end()).size() < 3)
    throw InputError("time-stops-rising", place, "the three times do not rise",
                     "Give the two stored frames' times, then the third's");
  const auto add = [&] {
    if (clock.vehicles.size() > 1) return plan.shared_triplets.push_back(frames);
    plan.triplets.push_back({frames[0].frame, frames[1].frame, frames[2].frame});
  };
  add();
  if (!entry.has("every_s")) return plan.moments.push_back(times[2]);
  const double rate_hz = clock.frame_rates_hz[owners[2]];
  const double every_s = entry.number("every_s", {1 / rate_hz - kRounding, duration});
  const nav::SharedTriplet steps = framesAt(Vector3d::Constant(every_s), entry.placeOf("every_s"));
  const double last_frame = entry.numberOr("until_s", duration, {times[2], duration}) * rate_hz + kRounding;
  while (frames[2].frame + steps[2].frame <= last_frame) {
    for (int i = 0; i < 3; ++i) frames[i].frame += steps[i].frame;
    add();
  }
}

void readCorrelations(const YamlMap& entry, bool is_first, StudyMethod& method) {
  const std::map<std::string, nav::Correlations> forms{{"bounded", nav::Correlations::kBounded},
                                                       {"graph", nav::Correlations::kGraph},
                                                       {"ignored", nav::Correlations::kIgnored}};
  const std::string name = entry.text("correlations");
  method.is_centralised = name == "centralised";
  if (method.is_centralised && is_first)
    throw InputError("keys-conflict", entry.placeOf("correlations"),
                     "a centralised filter takes the first method's triplets", "Put another method before it");
  if (method.is_centralised) return;
  if (!forms.contains(name))
    throw InputError("unknown-name", entry.placeOf("correlations"), phrase("there is no treatment named \"{}\"", name),
                     "Give bounded, graph, ignored or centralised");
  method.correlations = forms.at(name);
}

nav::LinkOptions readLink(const YamlMap& section) {
  nav::LinkOptions link;
  if (section.has("range_m")) link.range_m = section.number("range_m", {0, 1e8});
  link.delay_s = section.numberOr("delay_s", link.delay_s, {0, 600});
  link.loss = section.numberOr("loss", link.loss, {0, 1});
  link.repeats = section.numberOr("repeats", link.repeats, {0, 1});
  link.query_every_s = section.numberOr("query_every_s", link.query_every_s, {0, 1e5});
  return link;
}

StudyMethod readMethod(const YamlMap& entry, const std::vector<StudyMethod>& earlier) {
  StudyMethod method{entry.text("name")};
  if (method.name.empty() || method.name == "inertial" ||
      std::ranges::count(earlier, method.name, &StudyMethod::name) > 0)
    throw InputError("name-taken", entry.placeOf("name"), phrase("the name \"{}\" is not free", method.name),
                     "Give each method its own");
  const nav::Constraint constraint = entry.has("constraint")
                                         ? parseConstraint(entry.text("constraint"), entry.placeOf("constraint"))
                                         : nav::Constraint::kReprojection;
  if (entry.has("iterations")) method.update.iterations = entry.wholeNumber("iterations", {1, kMostIterations});
  if (entry.has("scan")) method.scan = parseScanMethod(entry.text("scan"), entry.placeOf("scan"));
  if (entry.has("terrain")) method.terrain = parseTerrainMethod(entry.text("terrain"), entry.placeOf("terrain"));
  if (entry.has("aid")) method.aids = parseAids(entry.text("aid"), entry.placeOf("aid"));
  if (entry.has("correlations")) readCorrelations(entry, earlier.empty(), method);
  if (entry.has("correct"))
    method.updates_participants = parseCorrected(entry.text("correct"), entry.placeOf("correct"));
  const bool has_epipolar_rows = !entry.has("epipolar_rows") || entry.flag("epipolar_rows");
  method.update.form = &nav::formOf(constraint, has_epipolar_rows);
  if (!has_epipolar_rows && constraint != nav::Constraint::kThreeView) {
    throw InputError("keys-conflict", entry.placeOf("epipolar_rows"),
                     "only the three-view constraint has epipolar rows", "Add constraint: three-view, or delete this");
  }
  return method;
}

int stateNamed(const std::string& column, const std::string& place) {
  for (int state = 0; state < StateVector::RowsAtCompileTime; ++state) {
    if (column == kStateGroups[state / 3].columns[state % 3]) return state;
  }
  throw InputError("unknown-name", place, phrase("there is no state named \"{}\"", column),
                   "Give one as errors.csv ends its columns, such as ve_m_s or roll_deg");
}

Sweep readSweep(const YamlMap& entry, double duration) {
  constexpr std::size_t kMostValues = 50;
  Sweep sweep{entry.text("parameter"), entry.numbers("values", 1, kMostValues),
              entry.numberOr("at_s", duration, {0, duration}), entry.placeOf("parameter")};
  if (entry.has("state")) sweep.state = stateNamed(entry.text("state"), entry.placeOf("state"));
  sweep.from_s = entry.numberOr("from_s", sweep.at_s, {0, sweep.at_s});
  return sweep;
}

void readTerrain(const YamlMap& section, StudyPlan& plan) {
  constexpr double kErrorPerSpacing = 0.078;  // The terrain paper's: 2.34 m at 30 m, and in proportion.
  const double spacing_m = section.number("spacing_m", {0.1, 2000});
  plan.terrain = {spacing_m, section.numberOr("sigma_m", kErrorPerSpacing * spacing_m, {0.01, 500}),
                  section.numberOr("shift_sigma_m", 0, {0, 500})};
  plan.pairs.every_s = section.numberOr("every_s", plan.pairs.every_s, {0, 1e5});
  if (section.has("baseline_m")) plan.pairs.baseline_m = section.number("baseline_m", {0, 1e5});
}

}  // namespace

std::vector<std::string> Sweep::parameters() const {
  std::vector<std::string> names;
  for (const std::string_view name : wordsOf(parameter, "+")) names.emplace_back(trimmed(name));
  return names;
}

nav::LinkOptions StudyPlan::linkOf(const StudyMethod& method) const {
  nav::LinkOptions own = link;
  own.updates_participants = method.updates_participants;
  return own;
}

StudyPlan readStudySection(const YamlMap& section, const StudyClock& clock) {
  const double duration = clock.duration;
  StudyPlan plan;
  if (section.has("link")) plan.link = readLink(section.map("link"));
  if (section.has("runs")) plan.runs = section.wholeNumber("runs", kRunBounds);
  if (section.has("points")) plan.points = section.wholeNumber("points", {nav::kFewestCommonPoints, 5000});
  plan.noise_px = section.numberOr("noise_px", plan.noise_px, {0.01, 20});
  if (section.has("aid")) plan.aids = parseAids(section.text("aid"), section.placeOf("aid"));
  if (section.has("window")) plan.window = section.wholeNumber("window", {3, 40});
  if (section.has("aided_s")) {
    const std::vector<double> span = section.numbers("aided_s", 2, 2);
    if (span[0] < 0 || span[0] >= span[1] || span[1] > duration)
      throw InputError("span-outside-flight", section.placeOf("aided_s"), "this is not a span of the flight",
                       phrase("Give two rising times from 0 to {:g} s", duration));
    plan.aided = {span[0], span[1]};
    plan.moments.push_back(span[1]);
  }
  if (section.has("triplets")) {
    for (const YamlMap& entry : section.maps("triplets")) readTriplet(entry, clock, plan);
  }
  if (section.has("methods")) {
    plan.methods.clear();
    for (const YamlMap& entry : section.maps("methods")) plan.methods.push_back(readMethod(entry, plan.methods));
  }
  if (section.has("terrain")) readTerrain(section.map("terrain"), plan);
  if (section.has("sweep")) {
    for (const YamlMap& entry : section.isList("sweep") ? section.maps("sweep") : std::vector{section.map("sweep")})
      plan.sweeps.push_back(readSweep(entry, duration));
  }
  return plan;
}

}  // namespace triptych::app
