#include "app/files/findings_json.h"

namespace triptych::app {

Json toJson(const Findings& findings) {
  Json list = Json::array();
  for (const auto& [level, own] : {std::pair("assumption", &findings.assumptions), {"warning", &findings.warnings}}) {
    for (const Finding& finding : *own) {
      Json arguments = Json::array();
      for (const Argument& argument : finding.arguments)
        std::visit([&](const auto& value) { arguments.push_back(value); }, argument);
      list.push_back({{"code", finding.code},
                      {"level", level},
                      {"text", finding.sentence()},
                      {"place", finding.place},
                      {"arguments", arguments}});
    }
  }
  return list;
}

Findings findingsFrom(const Json& summary) {
  Findings findings;
  if (!summary.contains("findings")) {
    for (const Json& sentence : summary.at("assumptions")) findings.assume("uncoded", sentence.get<std::string>());
    for (const Json& sentence : summary.at("warnings")) findings.warn("uncoded", sentence.get<std::string>());
    return findings;
  }
  for (const Json& entry : summary["findings"]) {
    Finding finding{entry.at("code"), entry.at("place"), entry.at("text")};
    if (!finding.place.empty()) finding.text.erase(0, finding.place.size() + 2);
    for (const Json& value : entry.at("arguments")) {
      // JSON has no infinity and no NaN, and writes them as null.
      finding.arguments.push_back(value.is_string() ? Argument(value.get<std::string>())
                                                    : Argument(value.is_null() ? NAN : value.get<double>()));
    }
    (entry.at("level") == "warning" ? findings.warnings : findings.assumptions).push_back(std::move(finding));
  }
  return findings;
}

}  // namespace triptych::app
