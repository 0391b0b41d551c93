#pragma once

#include <QTemporaryDir>
#include <QTest>
#include <filesystem>
#include <functional>
#include <memory>

#include <QFloat16>  // QCOMPARE on JSON values needs the whole type.

#include "mosaic/checkpoints/checkpoint_store.h"
#include "nav/job/input_error.h"

/// Registers a Qt Test class under the name of its file.
#define TRIPTYCH_TEST(Class) \
  const bool registered_##Class = triptych::test::registerTest(__FILE__, [] { return std::make_unique<Class>(); });

/// Fails, showing both, unless the text holds the part.
#define VERIFY_CONTAINS(text, part)                                                 \
  do {                                                                              \
    const std::string& verified_text = std::string(text);                           \
    QVERIFY2(verified_text.find(part) != std::string::npos, verified_text.c_str()); \
  } while (false)

/// Fails, showing them all, unless one of the findings has the code, and each further part in its place or its
/// arguments.
#define VERIFY_CODE(findings, ...)                                                    \
  do {                                                                                \
    const std::string lacking_code = triptych::test::lackOf(findings, {__VA_ARGS__}); \
    QVERIFY2(lacking_code.empty(), lacking_code.c_str());                             \
  } while (false)

namespace triptych::test {

namespace fs = std::filesystem;

bool registerTest(const char* file, std::function<std::unique_ptr<QObject>()> make);
/// `PROGRAM FILE [Qt Test's options]` runs one file's class.
int runTests(QStringList arguments);
/// Makes ctest report the file as skipped.
void markSkipped();
/// For `initTestCase`. Skips the file unless TRIPTYCH_TEST_DATA is set.
void needSharedData();

/// A folder that is removed afterwards.
class Scratch {
 public:
  [[nodiscard]] fs::path path() const { return folder_.path().toStdString(); }
  fs::path operator/(const fs::path& name) const { return path() / name; }

 private:
  QTemporaryDir folder_;
};

/// A store with nothing in it.
inline mosaic::CheckpointStore freshCheckpoints(const fs::path& folder) {
  fs::remove_all(folder);
  return mosaic::CheckpointStore(folder);
}

/// The `InputError` that `work` throws, or none.
std::vector<Finding> errorOf(const std::function<void()>& work);
/// Its message, for a test of the wording.
std::string inputErrorOf(const std::function<void()>& work);

/// For `VERIFY_CODE`. Empty if one of them fits.
std::string lackOf(const std::vector<Finding>& findings, const std::vector<std::string>& code_and_parts);

std::string joined(const std::vector<std::string>& sentences);
std::string joined(const std::vector<Finding>& findings);

}  // namespace triptych::test
