#include "app/results/refinement_json.h"

#include "app/results/calibration_text.h"

namespace triptych::app {
namespace {

std::vector<double> listed(const VectorXd& values) {
  return {values.begin(), values.end()};
}

/// JSON stores NaN as null.
VectorXd vectorFrom(const Json& json) {
  return VectorXd::NullaryExpr(std::ssize(json), [&](Eigen::Index i) {
    return json.at(i).is_null() ? std::numeric_limits<double>::quiet_NaN() : json.at(i).get<double>();
  });
}

template <typename Enum, typename Names>
Enum named(const Json& json, const Names& names) {
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (json == names[i]) return static_cast<Enum>(i);
  }
  throw Json::other_error::create(501, json.dump() + " is not a known name", nullptr);
}

Json jsonOfEstimate(const nav::CalibrationEstimate& estimate) {
  const double unit = unitOf(estimate.part);
  return {{"part", kCalibrationKeys.at(static_cast<std::size_t>(estimate.part))},
          {"camera", estimate.owner},
          {"verdict", kCalibrationVerdicts.at(static_cast<std::size_t>(estimate.verdict))},
          {"declared", listed(unit * estimate.declared)},
          {"value", listed(unit * estimate.value)},
          {"sigma", listed(unit * estimate.sigma)}};
}

nav::CalibrationEstimate calibrationFrom(const Json& json) {
  const auto part = named<nav::CalibrationPart>(json.at("part"), kCalibrationKeys);
  const auto read = [&](const char* key) -> VectorXd { return vectorFrom(json.at(key)) / unitOf(part); };
  return {part,
          json.at("camera"),
          named<nav::CalibrationEstimate::Verdict>(json.at("verdict"), kCalibrationVerdicts),
          read("declared"),
          read("value"),
          read("sigma")};
}

Json jsonOfControl(const ControlResult& point) {
  return {{"name", point.name},
          {"position", toJson(point.place)},
          {"use", point.use()},
          {"marks", point.marks},
          {"wrong_marks", point.fit.wrong_marks},
          {"error_ned_m", point.fit.error ? Json(listed(*point.fit.error)) : Json()},
          {"miss_px", point.fit.residual_px ? Json(*point.fit.residual_px) : Json()}};
}

ControlResult controlFrom(const Json& json) {
  const Json& place = json.at("position");
  ControlResult point{json.at("name"),
                      {place.at(0), place.at(1), place.at(2)},
                      json.at("marks"),
                      {named<nav::GroundPointFit::Use>(json.at("use"), ControlResult::kUses), json.at("wrong_marks")}};
  if (const Json& error = json.at("error_ned_m"); error.size() == 3) point.fit.error = vectorFrom(error);
  if (const Json& residual = json.at("miss_px"); !residual.is_null()) point.fit.residual_px = residual.get<double>();
  return point;
}

}  // namespace

void addRefinement(const Refinement& refinement, Json& summary) {
  summary["solved_by"] = Refinement::kMethods.at(static_cast<std::size_t>(refinement.method));
  summary["keyframes"] = refinement.keyframes;
  summary["dropped_loops"] = refinement.dropped_loops;
  for (const char* list : {"calibration", "gnss_faults", "ground_points"}) summary[list] = Json::array();
  for (const nav::CalibrationEstimate& estimate : refinement.calibration)
    summary["calibration"].push_back(jsonOfEstimate(estimate));
  for (const nav::GnssFault& fault : refinement.gnss_faults) {
    summary["gnss_faults"].push_back({{"kind", fault.name()},
                                      {"from_t", fault.from_t},
                                      {"to_t", fault.to_t},
                                      {"fixes", fault.fixes},
                                      {"size_m", fault.size_m}});
  }
  for (const ControlResult& point : refinement.control) summary["ground_points"].push_back(jsonOfControl(point));
}

Refinement refinementFrom(const Json& summary) {
  if (!summary.contains("solved_by")) return {};
  Refinement refinement{.method = named<Refinement::Method>(summary.at("solved_by"), Refinement::kMethods),
                        .keyframes = summary.at("keyframes"),
                        .dropped_loops = summary.at("dropped_loops")};
  for (const Json& estimate : summary.at("calibration")) refinement.calibration.push_back(calibrationFrom(estimate));
  for (const Json& fault : summary.at("gnss_faults")) {
    refinement.gnss_faults.push_back({named<nav::GnssFault::Kind>(fault.at("kind"), nav::GnssFault::kNames),
                                      fault.at("from_t"), fault.at("to_t"), fault.at("fixes"), fault.at("size_m")});
  }
  for (const Json& point : summary.at("ground_points")) refinement.control.push_back(controlFrom(point));
  return refinement;
}

}  // namespace triptych::app
