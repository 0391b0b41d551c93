#include "app/batch/batch.h"
#include "app/files/text_file.h"
#include "app/output/file_swap.h"
#include "app/output/output_folder.h"
#include "app/pipeline/folder/run_claim.h"
#include "app/pipeline/pipeline.h"
#include "app/project/autosave.h"
#include "tests/support/folders.h"

namespace triptych::app {

using test::everyFileIn;
using test::quickRun;
using test::triptych;

/// Triptych replaces only what it wrote for the same job, and never an input.
class WritingTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path top_ = scratch_ / "client-acme";
  const fs::path photos_ = top_ / "photos";
  const fs::path out_ = top_ / "out";

  /// Nothing at all is written, and the file is named.
  void verifyRefused(const test::Words& words, const std::string& code, const std::string& name) {
    const auto before = everyFileIn(top_);
    const test::Outcome outcome = triptych(words);
    VERIFY_CODE(outcome.findings, code, name);
    QCOMPARE(outcome.status, 2);
    QVERIFY(everyFileIn(top_) == before);
  }

 private slots:
  void init() {
    fs::remove_all(top_);
    test::fewPhotos(photos_);
  }

  void aUsersFileWithAResultsNameIsRefusedByName() {
    std::vector<std::string> names = resultFiles();
    names.insert(names.end(), {kProjectFile, kRepositoryFile, kLogFile});
    for (const std::string& name : names) {
      fs::remove_all(out_);
      fs::create_directory(out_);
      writeFile(out_ / name, "mine");
      verifyRefused({"run", photos_, "--out", out_}, "files-in-the-way", name);
    }
  }

  void overwriteReplacesThoseAndNoOthers() {
    fs::create_directory(out_);
    for (const char* name : {kCamerasFile, kScanFile, kRepositoryFile, "notes.txt"}) writeFile(out_ / name, "mine");
    const test::Outcome outcome = quickRun(photos_, out_, {"--overwrite"});
    VERIFY_CODE(outcome.findings, "results-removed", kScanFile);
    QCOMPARE(loadResults(out_).solution.frames.size(), 6U);
    QCOMPARE(readText(out_ / "notes.txt"), "mine");
  }

  void aResultThatItsUserHasChangedIsTheirs() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    test::changeQuietly(out_ / kCamerasFile, "0.jpg", "9.jpg");
    verifyRefused({"run", out_}, "files-in-the-way", kCamerasFile);
  }

  void aFileThatComesDuringARunIsKept() {
    Progress progress(
        [&](const std::string& /*stage*/, double /*fraction*/) {
          if (fs::exists(out_ / kStagingFolder)) writeFile(out_ / kControlFile, "mine");
        },
        {});
    VERIFY_CODE(test::errorOf([&] {
                  runProject({out_, photos_, {.aid = "gnss", .mosaic = false}}, progress);
                }),
                "files-in-the-way", kControlFile);
    QCOMPARE(readText(out_ / kControlFile), "mine");
  }

  void anotherFlightsProjectIsRefused() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    const fs::path other = test::fewPhotos(top_ / "tuesday", 1);
    verifyRefused({"run", other, "--out", out_}, "files-in-the-way", kProjectFile);
    verifyRefused({"run", other, "--out", out_, "--part", "navigation"}, "files-in-the-way", kProjectFile);
    QCOMPARE(quickRun(other, out_, {"--overwrite"}).status, 0);
    QVERIFY(fs::equivalent(loadProject(out_).input, other));
  }

  void theSameFlightChangedOrMovedIsRedone() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    fs::remove_all(photos_);
    fs::remove(test::fewPhotos(photos_, 1) / "5.jpg");
    QCOMPARE(quickRun(photos_, out_).status, 0);
    QCOMPARE(loadResults(out_).solution.frames.size(), 5U);
    fs::rename(photos_, top_ / "renamed");
    QCOMPARE(quickRun(top_ / "renamed", out_).status, 0);
  }

  void anInputIsNeverWritten() {
    const fs::path flight = test::copyOfSmallFlight(top_ / "flight");
    fs::rename(flight / "dtm.tif", flight / kMosaicFile);
    test::editFile(flight / "flight.yaml", "dtm.tif", kMosaicFile);
    verifyRefused({"run", flight, "--out", flight, "--overwrite"}, "input-in-the-way", kMosaicFile);
    fs::create_directory(out_);
    fs::create_hard_link(flight / "imu.csv", out_ / kInertialTrackFile);
    verifyRefused({"run", flight, "--out", out_, "--overwrite"}, "input-in-the-way", kInertialTrackFile);
    verifyRefused({"study", test::briefScenario(top_ / "errors.csv"), "--out", top_, "--overwrite"}, "input-in-the-way",
                  "errors.csv");
    verifyRefused({"simulate", test::briefScenario(out_ / "flight.yaml"), "--out", out_, "--overwrite"},
                  "input-in-the-way", "flight.yaml");
    writeFile(top_ / kIndexFile, "photos\n");
    verifyRefused({"batch", top_ / kIndexFile, "--out", top_, "--overwrite"}, "input-in-the-way", kIndexFile);
  }

  void anExportSparesAllThatWasRead() {
    writeFile(photos_ / "geo.txt", "EPSG:4326\n0.jpg 18.6 -33.9 400\n");
    QCOMPARE(quickRun(photos_, out_).status, 0);
    const auto exporting = [&](const fs::path& file) {
      return test::Words{"export", out_, "--format", "csv", "--overwrite", "--out", file};
    };
    for (const char* name : {"geo.txt", "3.jpg"}) verifyRefused(exporting(photos_ / name), "input-in-the-way", name);
    for (const char* name : {kCamerasFile, kFilteredTrackFile, kLogFile})
      verifyRefused(exporting(out_ / name), "project-file-in-the-way", name);
    for (int i = 0; i < 2; ++i) QCOMPARE(triptych(exporting(photos_ / "track.csv")).status, 0);
    writeFile(photos_ / "geo.txt", "damaged");  // What the flight reads can then not be told.
    verifyRefused(exporting(photos_ / "geo.txt"), "input-in-the-way", "geo.txt");
  }

  void resultsWithoutTheirFlightAreExportedAgain() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    fs::remove_all(photos_);
    for (int i = 0; i < 2; ++i) {
      const test::Outcome outcome = triptych({"export", out_, "--format", "csv", "--out", top_ / "track.csv"});
      QCOMPARE(outcome.status, 0);
      VERIFY_CODE(outcome.findings, "inputs-unreadable");
    }
  }

  void anExportSparesAStrangeFileBesideItsOwn() {
    QCOMPARE(quickRun(photos_, out_, {"--gsd", "4"}).status, 0);
    const test::Words words{"export", out_, "--format", "png", "--out", top_ / "map.png"};
    for (int i = 0; i < 2; ++i) QCOMPARE(triptych(words).status, 0);
    writeFile(top_ / "map.pgw", "mine");
    verifyRefused(words, "files-in-the-way", "map.pgw");
  }

  void aRemovedResultIsAnnounced() {
    QCOMPARE(quickRun(photos_, out_, {"--gsd", "4"}).status, 0);
    VERIFY_CODE(quickRun(out_, {}).findings, "results-removed", kMosaicFile);
    QVERIFY(!fs::exists(out_ / kMosaicFile));
  }

  void aSimulationReplacesOnlyASimulation() {
    const test::Words words{"simulate", test::briefScenario(top_ / "brief.yaml"), "--out", out_};
    QCOMPARE(triptych(words).status, 0);
    writeFile(out_ / "frames/mine.jpg", "mine");
    QCOMPARE(triptych(words).status, 0);
    fs::remove(out_ / recordNameOf(Writer::kSimulate));  // As format 1 left it.
    QCOMPARE(triptych(words).status, 0);
    QCOMPARE(readText(out_ / "frames/mine.jpg"), "mine");
    test::replaceLine(out_ / "imu.csv", 2, "0,0,0,0,0,0,-9.8");
    verifyRefused(words, "files-in-the-way", "imu.csv");
    fs::remove(out_ / recordNameOf(Writer::kSimulate));
    verifyRefused(words, "files-in-the-way", "flight.yaml");
  }

  void aStudyReplacesOnlyItself() {
    const auto study = [&](const std::string& name) {
      return test::Words{"study", test::briefScenario(top_ / (name + ".yaml"), name), "--runs", "2", "--out", out_};
    };
    for (int i = 0; i < 2; ++i) QCOMPARE(triptych(study("first")).status, 0);
    verifyRefused(study("second"), "files-in-the-way", "errors.csv");
    verifyRefused({"run", photos_, "--out", out_}, "files-in-the-way", kReportFile);
    fs::remove(out_ / recordNameOf(Writer::kStudy));
    verifyRefused(study("second"), "files-in-the-way", "errors.csv");
    QCOMPARE(triptych(study("first")).status, 0);
  }

  void aBatchReplacesOnlyItself() {
    writeFile(top_ / "list.txt", "photos --aid gnss --no-mosaic\n");
    writeFile(top_ / "other.txt", "photos\n");
    fs::create_directory(out_);
    writeFile(out_ / kIndexFile, "mine");
    verifyRefused({"batch", top_ / "list.txt", "--out", out_}, "files-in-the-way", kIndexFile);
    QCOMPARE(triptych({"batch", top_ / "list.txt", "--out", out_, "--overwrite"}).status, 0);
    verifyRefused({"batch", top_ / "other.txt", "--out", out_}, "files-in-the-way", kIndexFile);
    fs::remove(out_ / recordNameOf(Writer::kBatch));
    QCOMPARE(triptych({"batch", top_ / "list.txt", "--out", out_}).status, 0);
  }

  void aProjectsFolderRunsIntoAnother() {
    QCOMPARE(quickRun(photos_, out_, {"--gsd", "4"}).status, 0);
    QCOMPARE(triptych({"run", out_, "--out", top_ / "second"}).status, 0);
    QCOMPARE(loadProject(top_ / "second").settings.gsd_m, 4.0);
  }

  void aCopyOfAProjectFollowsTheRuleToo() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    const fs::path copy = top_ / "copy";
    fs::create_directory(copy);
    writeFile(copy / kReportFile, "mine");
    VERIFY_CODE(test::errorOf([&] { copyProject(loadProject(out_), copy, true, false); }), "files-in-the-way",
                kReportFile);
    copyProject(loadProject(out_), copy, true, true);
    QCOMPARE(loadResults(copy).solution.frames.size(), 6U);
    QCOMPARE(quickRun(copy, {}).status, 0);
  }

  void aStrangersRecordReachesNothingOutside() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    writeFile(top_ / "precious.txt", "mine");
    FolderRecord record = loadRecord(out_, Writer::kRun).value();
    for (const fs::path& name : {fs::path("../precious.txt"), top_ / "precious.txt"})
      record.files[name] = mosaic::digestOf("mine");
    writeFile(out_ / recordNameOf(Writer::kRun), toText(record));
    QCOMPARE(quickRun(out_, {}).status, 0);
    QCOMPARE(readText(top_ / "precious.txt"), "mine");
  }

  void aKilledMoveWithoutLinksIsEndedEitherWay() {
    for (const bool had_turned : {false, true}) {
      fs::remove_all(out_);
      for (const char* side : {"old", had_turned ? "new" : "old"}) {
        fs::create_directories(out_ / ".triptych-swap" / side);
        writeFile(out_ / ".triptych-swap" / side / kSummaryFile, side);
      }
      settleIfIdle(out_);
      QCOMPARE(readText(out_ / kSummaryFile), had_turned ? "new" : "old");
      QVERIFY(!hasUnsettledSwap(out_));
    }
  }

  void twoWindowsShareNoAutosave() {
    const auto any = [](const fs::path& /*file*/) { return true; };
    std::optional<Autosave> first(std::in_place);
    Autosave second;
    first->write({out_, photos_, {.skip_frames = {1}}});
    QVERIFY(!second.recover(out_, any));
    second.write({out_, photos_, {.skip_frames = {2}}});
    second.discard();
    first.reset();  // It dies.
    QCOMPARE(second.recover(out_, any).value().settings.skip_frames, std::vector{1});
  }
};

TRIPTYCH_TEST(WritingTest)

}  // namespace triptych::app

#include "writing_test.moc"
