#include "tests/support/test.h"

#include <iostream>
#include <map>

namespace triptych::test {
namespace {

auto& registry() {
  static std::map<std::string, std::function<std::unique_ptr<QObject>()>> tests;
  return tests;
}

bool skipped = false;

}  // namespace

bool registerTest(const char* file, std::function<std::unique_ptr<QObject>()> make) {
  return registry().emplace(file, std::move(make)).second;
}

void needSharedData() {
  if (!qEnvironmentVariableIsEmpty("TRIPTYCH_TEST_DATA")) return;
  markSkipped();
  QSKIP("TRIPTYCH_TEST_DATA is not set");
}

void markSkipped() {
  skipped = true;
}

int runTests(QStringList arguments) {
  constexpr int kSkipped = 77;
  const std::string wanted = arguments.size() > 1 ? arguments.takeAt(1).toStdString() : "(none)";
  for (const auto& [file, make] : registry()) {
    if (!file.ends_with("/" + wanted)) continue;
    if (QTest::qExec(make().get(), arguments) != 0) return 1;
    return skipped ? kSkipped : 0;
  }
  std::cerr << "Name one of these:\n";
  for (const auto& [file, make] : registry()) std::cerr << "  " << fs::path(file).filename().string() << "\n";
  return 2;
}

std::vector<Finding> errorOf(const std::function<void()>& work) {
  try {
    work();
  } catch (const InputError& error) {
    return {error.finding()};
  }
  return {};
}

std::string inputErrorOf(const std::function<void()>& work) {
  const std::vector<Finding> error = errorOf(work);
  return error.empty() ? "(nothing was thrown)" : error.front().sentence();
}

std::string lackOf(const std::vector<Finding>& findings, const std::vector<std::string>& code_and_parts) {
  std::string found = "Wanted " + listOf(code_and_parts) + ", among:\n";
  for (const Finding& finding : findings) {
    std::string values = finding.place;
    for (const Argument& argument : finding.arguments)
      std::visit([&](const auto& value) { values += fmt::format("|{}", value); }, argument);
    const auto is_there = [&](const std::string& part) { return values.find(part) != std::string::npos; };
    if (finding.code == code_and_parts.front() &&
        std::all_of(code_and_parts.begin() + 1, code_and_parts.end(), is_there))
      return "";
    found += finding.code + " " + values + "\n";
  }
  return found;
}

std::string joined(const std::vector<Finding>& findings) {
  return joined(sentencesOf(findings));
}

std::string joined(const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text += sentence + "\n";
  return text;
}

}  // namespace triptych::test
