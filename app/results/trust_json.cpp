#include "app/results/trust_json.h"

namespace triptych::app {
namespace {

constexpr std::array kAccuracyKeys{std::pair{"track_ce90_m", &Accuracy::track_ce90_m},
                                   std::pair{"track_le90_m", &Accuracy::track_le90_m},
                                   std::pair{"mosaic_ce90_m", &Accuracy::mosaic_ce90_m}};

}  // namespace

void addTrust(const Trust& trust, Json& summary) {
  summary["grade"] = trust.gradeName();
  for (const auto& [key, member] : kAccuracyKeys) {
    const std::optional<double>& metres = trust.accuracy.*member;
    summary["accuracy"][key] = metres ? Json(*metres) : Json();
  }
  summary["checks"] = Json::array();
  for (const Check& check : trust.checks)
    summary["checks"].push_back({{"name", check.name},
                                 {"value", check.value},
                                 {"limit", check.limit},
                                 {"passed", check.passed()},
                                 {"text", check.text}});
}

Trust trustFrom(const Json& summary) {
  Trust trust;
  if (!summary.contains("grade")) return trust;
  for (std::size_t i = 0; i < Trust::kGrades.size(); ++i) {
    if (summary.at("grade") == Trust::kGrades[i]) trust.grade = static_cast<Trust::Grade>(i);
  }
  for (const auto& [key, member] : kAccuracyKeys) {
    if (const Json& metres = summary.at("accuracy").at(key); !metres.is_null())
      trust.accuracy.*member = metres.get<double>();
  }
  for (const Json& check : summary.at("checks"))
    trust.checks.push_back({check.at("name"), check.at("value").is_null() ? INFINITY : check.at("value").get<double>(),
                            check.at("limit"), check.at("text")});
  return trust;
}

}  // namespace triptych::app
