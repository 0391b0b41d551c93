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

std::string joined(const std::vector<std::string>& sentences) {
  std::string text;
  for (const std::string& sentence : sentences) text += sentence + "\n";
  return text;
}

}  // namespace triptych::test
