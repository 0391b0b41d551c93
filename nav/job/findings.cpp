#include "nav/job/findings.h"

#include <algorithm>

namespace triptych {

void Findings::assume(Code code, std::string place, Phrase words) {
  assumptions.push_back({code.name(), std::move(place), std::move(words.text), std::move(words.arguments)});
}

void Findings::warn(Code code, std::string place, Phrase words) {
  warnings.push_back({code.name(), std::move(place), std::move(words.text), std::move(words.arguments)});
}

void Findings::add(const Findings& others) {
  for (const auto list : {&Findings::assumptions, &Findings::warnings}) {
    for (const Finding& finding : others.*list) {
      if (std::ranges::count(this->*list, finding) == 0) (this->*list).push_back(finding);
    }
  }
}

const Finding* Findings::find(Code code) const {
  for (const std::vector<Finding>* list : {&warnings, &assumptions}) {
    for (const Finding& finding : *list) {
      if (finding.code == code) return &finding;
    }
  }
  return nullptr;
}

void Findings::drop(Code code) {
  for (std::vector<Finding>* list : {&warnings, &assumptions})
    std::erase_if(*list, [&](const Finding& finding) { return finding.code == code; });
}

std::vector<std::string> sentencesOf(const std::vector<Finding>& findings) {
  std::vector<std::string> sentences;
  std::ranges::transform(findings, std::back_inserter(sentences), &Finding::sentence);
  return sentences;
}

}  // namespace triptych
