#include "app/files/json.h"
#include "app/project/autosave.h"
#include "app/project/frame_repository.h"
#include "app/project/project.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"

namespace triptych::app {

using test::triptych;

/// tests/data/format-1 is as that format's first release wrote it. When these fail, the code is wrong, not the files.
class StoredProjectTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path copy_ = scratch_ / "copy";
  const fs::path project_ = copy_ / "project";

  [[nodiscard]] std::map<fs::path, std::string> everyFile() const {
    std::map<fs::path, std::string> files;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(copy_))
      files[entry] = entry.is_directory() ? "" : readBytes(entry);
    return files;
  }

 private slots:
  void init() {
    fs::remove_all(copy_);
    fs::copy(fs::path(TRIPTYCH_SOURCE_DIR) / "tests/data/format-1", copy_, fs::copy_options::recursive);
  }

  void itsResultsOpenWhole() {
    const Project project = loadProject(project_);
    const Results results = loadResults(project);
    QCOMPARE(results.settings, describeSettings(project));
    QCOMPARE(test::joined(results.findings.warnings), "");
    const Solution& solution = results.solution;
    QCOMPARE(solution.count(FrameStatus::kMatched), 4U);
    QCOMPARE(solution.best.size(), 51U);
    QVERIFY(!solution.updates.empty() && !solution.tie_points.empty() && fs::exists(solution.frames.at(0).file));
    FrameRepository repository(project_);
    QCOMPARE(static_cast<int>(mosaic::countInliers(repository.loadMatches(solution.pairs.at(0).key).value())),
             solution.pairs[0].inliers);
    for (const std::string format : {"geotiff", "gpkg", "colmap"})
      QCOMPARE(triptych({"export", project_, "--format", format, "--out", scratch_ / ("export." + format)}).status, 0);
  }

  void itRunsAgainWithItsEdits() {
    const Project before = loadProject(project_);
    QCOMPARE(triptych({"run", project_}).status, 0);
    QVERIFY(loadProject(project_) == before);
    const Solution solution = loadResults(project_).solution;
    QCOMPARE(solution.frames.at(4).status, FrameStatus::kRejected);
    QCOMPARE_LT(test::score(solution.best, copy_ / "flight/truth.csv").rms_m, 3.0);
  }

  void itsFoldersAreKnownForOurs() {
    writeFile(project_ / kControlFile, "mine");
    const test::Outcome outcome = triptych({"run", project_});
    VERIFY_CODE(outcome.findings, "files-in-the-way");
    QVERIFY(outcome.findings.front().arguments.at(1) == Argument(kControlFile));
    QCOMPARE(triptych({"simulate", test::briefScenario(scratch_ / "brief.yaml"), "--out", copy_ / "flight"}).status, 0);
  }

  void everySettingKeepsItsValue() {
    const fs::path file = copy_ / "every-setting.triptych";
    const Json saved = Json::parse(toProjectText(loadProject(file))).flatten();
    const Json stored = readJson(file).flatten();
    QCOMPARE_GT(stored.size(), 50U);
    for (const auto& entry : stored.items()) {
      if (entry.key() != "/format") QVERIFY2(saved.value(entry.key(), Json()) == entry.value(), entry.key().c_str());
    }
  }

  void aNewerFormatIsRefusedUntouched() {
    const Project project = loadProject(project_);
    test::editFile(project_ / kProjectFile, "\"format\": 1", "\"format\": 999");
    const auto before = everyFile();
    for (const std::vector<std::string>& words :
         std::vector<std::vector<std::string>>{{"run", project_},
                                               {"run", copy_ / "flight", "--out", project_},
                                               {"run", copy_ / "flight", "--out", project_, "--part", "navigation"},
                                               {"export", project_, "--format", "csv", "--out", copy_ / "track.csv"}})
      VERIFY_CODE(triptych(words).findings, "newer-format", "999");
    VERIFY_CODE(test::errorOf([&] { Autosave().write(project); }), "newer-format");
    QVERIFY(everyFile() == before);
  }
};

TRIPTYCH_TEST(StoredProjectTest)

}  // namespace triptych::app

#include "stored_project_test.moc"
