#include "app/files/text_file.h"
#include "app/pipeline/checkpoints/run_memory.h"
#include "app/pipeline/folder/project_inputs.h"
#include "app/pipeline/pipeline.h"
#include "app/settings/options.h"
#include "app/settings/setting_text.h"
#include "tests/support/folders.h"

namespace triptych::app {

using test::everyFileIn;
using test::quickRun;
using test::triptych;

/// These go through the table, and have no list of their own.
class SettingsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path top_ = scratch_ / "client-acme";
  const fs::path photos_ = top_ / "photos";
  const fs::path out_ = top_ / "out";

  void change(const SettingRow& row, Settings& settings) const {
    if (row.holds<bool>()) return void(settings.*std::get<bool Settings::*>(row.member) ^= true);
    const std::string number = fmt::format("{}", row.range.least);
    assignFromText(row,
                   {row.namesFiles()      ? (top_ / "file").string()
                    : row.choices.empty() ? number
                                          : row.choices.back()},
                   settings);
  }

 private slots:
  void init() {
    fs::remove_all(top_);
    test::fewPhotos(photos_);
  }

  void everyRowIsWhole() {
    const std::string help = triptych({"run", "--help"}).out;
    for (const SettingRow& row : settingRows()) {
      QVERIFY2(!row.label.empty() && !row.help.empty() && !row.group.empty(), row.key.c_str());
      QVERIFY2(isNumber(row) == (row.range.most > row.range.least), row.key.c_str());
      QVERIFY2(row.holds<bool>() == row.value.empty() && row.holds<bool>() != row.opposite.empty(), row.key.c_str());
      VERIFY_CONTAINS(help, row.option);
    }
  }

  void everyNumberKeepsItsRange() {
    for (const SettingRow& row : settingRows()) {
      if (!isNumber(row)) continue;
      for (const double beyond : {row.range.least - 1, row.range.most + 1})
        VERIFY_CODE(quickRun(photos_, out_, {fmt::format("{}={}", row.option, beyond)}).findings, "out-of-range",
                    row.option);
    }
  }

  void everySettingIsStoredAndMakesItsStageStale() {
    using enum SettingRow::Stage;
    const Project defaults{out_, photos_};
    for (const SettingRow& row : settingRows()) {
      Project project = defaults;
      change(row, project.settings);
      QVERIFY2(row.differs(project.settings, defaults.settings), row.key.c_str());
      QVERIFY2((describeSettings(project) != describeSettings(defaults)) == (row.stage != kNone), row.key.c_str());
      QVERIFY2((RunMemory::keyOf(project, {}) != RunMemory::keyOf(defaults, {})) == (row.stage <= kNavigation),
               row.key.c_str());
      if (!test::errorOf([&] { parseSettings(project.settings); }).empty()) continue;  // Text of a form of its own.
      saveProject(project);
      QVERIFY2(loadProject(out_).settings == project.settings, row.key.c_str());
    }
  }

  void everySettingThatNamesAFileIsGuardedAndTracked() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    const Project defaults = loadProject(out_);
    int rows = 0;
    for (const SettingRow& row : settingRows()) {
      if (!row.namesFiles()) continue;
      ++rows;
      const fs::path file = top_ / row.key / kControlFile;
      fs::create_directory(file.parent_path());
      writeFile(file, "first");
      VERIFY_CODE(quickRun(photos_, file.parent_path(), {row.option, file, "--overwrite"}).findings, "input-in-the-way",
                  file);

      Project project = defaults;
      assignFromText(row, {file}, project.settings);
      saveProject(project);
      VERIFY_CODE(triptych({"export", out_, "--format", "csv", "--out", file, "--overwrite"}).findings,
                  "input-in-the-way", file);
      const std::vector<InputFile> before = findInputs(project).contents();
      test::changeQuietly(file, "first", "other");
      QCOMPARE(changesBetween(before, findInputs(project).contents()).size(),
               row.stage == SettingRow::Stage::kNone ? 0U : 1U);
    }
    QCOMPARE_GT(rows, 5);
  }

  /// Each is set to an end of its range, in a folder whose caches hold the defaults' work.
  void everyThresholdReachesItsStage() {
    const auto outcomeOf = [&](const fs::path& input, const Settings& settings) {
      Progress progress;
      const fs::path out = top_ / ("of-" + input.filename().string());
      const Solution solution = runProject({out, input, settings}, progress).solution;
      return readText(out / kCamerasFile) + readText(out / kUpdatesFile) + std::to_string(solution.pairs.size());
    };
    const Settings quick{.aid = "gnss,sequential", .mosaic = false, .smooth = false, .overlaps = 1};
    Settings unplaced = quick;
    unplaced.aid = "sequential";
    for (const fs::directory_entry& photo : fs::directory_iterator(test::fewPhotos(top_ / "bare")))
      test::writeTags(photo, {{"Xmp.drone-dji.RelativeAltitude", ""}});
    const fs::path flight = top_ / "flight";
    QCOMPARE(triptych({"simulate", test::briefScenario(top_ / "brief.yaml"), "--out", flight}).status, 0);
    const std::array inputs{std::pair(photos_, quick), std::pair(flight, quick), std::pair(top_ / "bare", unplaced)};
    std::vector<std::string> defaults;
    for (const auto& [input, settings] : inputs) defaults.push_back(outcomeOf(input, settings));
    for (const SettingRow& row : settingRows()) {
      if (row.group != kThresholdGroup) continue;
      bool matters = false;
      for (std::size_t i = 0; i < 2 * inputs.size() && !matters; ++i) {
        auto [input, settings] = inputs.at(i % inputs.size());
        assignFromText(row, {fmt::format("{}", i < inputs.size() ? row.range.least : row.range.most)}, settings);
        matters = outcomeOf(input, settings) != defaults[i % inputs.size()];
      }
      QVERIFY2(matters, row.key.c_str());
    }
  }
};

TRIPTYCH_TEST(SettingsTest)

}  // namespace triptych::app

#include "settings_test.moc"
