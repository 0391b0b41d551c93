#include "app/batch/batch.h"
#include "app/files/json.h"
#include "app/import/import.h"
#include "app/output/folder_record.h"
#include "app/pipeline/folder/project_inputs.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"
#include "tests/support/rewritten.h"

namespace triptych::app {

using test::everyFileIn;
using test::quickRun;
using test::triptych;

/// Inputs are known by all their content, and old results never pass for new ones.
class StalenessTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path top_ = scratch_ / "client-acme";
  const fs::path photos_ = top_ / "photos";
  const fs::path out_ = top_ / "out";

 private slots:
  void init() {
    fs::remove_all(top_);
    test::fewPhotos(photos_);
  }

  void anUnfinishedRunKnowsItsInputsByContent() {
    const fs::path flight = test::copyOfSmallFlight(top_ / "flight");
    QCOMPARE(quickRun(flight, out_, {"--part", "navigation"}).status, 0);
    test::changeQuietly(flight / "gnss.csv", ",1.000,", ",9.000,");
    QCOMPARE(quickRun(flight, out_).status, 0);
    QCOMPARE(quickRun(flight, top_ / "fresh").status, 0);
    QVERIFY(test::digestsOfResults(out_) == test::digestsOfResults(top_ / "fresh"));
  }

  void keyframesKnowAllOfTheirVideo() {
    const fs::path clip = top_ / "clip.mp4";
    test::writeVideo(importFlight(test::smallFlight()), clip);
    const std::string padding =
        std::string("\x00\x50\x00\x08", 4) + "free" + std::string(5U << 20U, 'a');  // A box of 5 MiB.
    const std::string video = readBytes(clip) + padding;
    std::set<fs::path> folders;
    for (const char last : {'a', 'b'}) {
      writeFile(clip, video.substr(0, video.size() - 1) + last);
      Progress progress;
      folders.insert(importFlight(Project{out_, clip}, &progress).frames.at(0).file.parent_path());
    }
    QCOMPARE(folders.size(), 2U);
  }

  void aFileOfTheSameNameElsewhereIsAnother() {
    for (const auto& [folder, flight] :
         {std::pair("a", test::smallFlight()), {"b", test::hillyFlight()}, {"copy", test::smallFlight()}}) {
      fs::create_directory(top_ / folder);
      fs::copy_file(flight / "dtm.tif", top_ / folder / "dem.tif");
    }
    QCOMPARE(quickRun(photos_, out_, {"--dtm", top_ / "a/dem.tif"}).status, 0);
    Project project = loadProject(out_);
    project.settings.dtm = {top_ / "b/dem.tif"};
    VERIFY_CODE(changesSinceRun(project, findInputs(project)).warnings, "inputs-changed", "dem.tif");
    project.settings.dtm = {top_ / "copy/dem.tif"};
    QVERIFY(changesSinceRun(project, findInputs(project)).warnings.empty());
  }

  void anExportWarnsOfAChangedInput() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    const test::Words words{"export", out_, "--format", "csv", "--out", top_ / "track.csv"};
    QCOMPARE(test::joined(triptych(words).findings), "");
    fs::copy_file(test::smallFlight() / "frames/00017.jpg", photos_ / "late.jpg");
    VERIFY_CODE(triptych(words).findings, "inputs-changed", "late.jpg");
  }

  void aBatchRedoesAFlightThatHasChanged() {
    writeFile(top_ / "list.txt", "photos --aid gnss --no-mosaic\n");
    const test::Words words{"batch", top_ / "list.txt", "--out", out_};
    QCOMPARE(triptych(words).status, 0);
    const auto written = fs::last_write_time(out_ / "photos" / kSummaryFile);
    QCOMPARE(triptych(words).status, 0);
    QVERIFY(fs::last_write_time(out_ / "photos" / kSummaryFile) == written);
    fs::remove(photos_ / "5.jpg");
    QCOMPARE(triptych(words).status, 0);
    QCOMPARE(loadResults(out_ / "photos").solution.frames.size(), 5U);
  }

  void aProjectBesideAnotherFlightSaysSo() {
    QCOMPARE(triptych({"run", photos_, "--out", out_, "--no-mosaic"}).status, 0);
    const fs::path moved = test::fewPhotos(top_ / "tuesday/photos", 1).parent_path() / "monday";
    fs::rename(out_, moved);
    const auto before = everyFileIn(moved);
    VERIFY_CODE(quickRun(moved, {}).findings, "files-in-the-way", kProjectFile);
    QVERIFY(everyFileIn(moved) == before);
    fs::remove(moved / recordNameOf(Writer::kRun));  // As format 1 left it.
    VERIFY_CODE(quickRun(moved, {}).findings, "flight-differs");
  }

  void aProjectMovesWithItsFlight() {
    QCOMPARE(quickRun(photos_, out_).status, 0);
    for (const bool is_changed : {false, true}) {
      const fs::path copy = scratch_ / (is_changed ? "changed" : "same");
      fs::copy(top_, copy, fs::copy_options::recursive);
      if (is_changed) fs::remove(copy / "photos/5.jpg");
      const test::Outcome outcome = quickRun(copy / "out", {});
      QCOMPARE(outcome.status, 0);
      QCOMPARE(test::lackOf(outcome.findings, {"flight-differs"}).empty(), is_changed);
    }
  }

  void ourMapsAreNoPhotos() {
    const fs::path results = photos_ / "results";
    QCOMPARE(triptych({"run", photos_, "--out", results, "--layers", "--gsd", "4"}).status, 0);
    for (const auto& [format, file] :
         {std::pair("geotiff", "ortho.tif"), {"png", "map.png"}, {"surface", "surface.tif"}})
      QCOMPARE(triptych({"export", results, "--format", format, "--out", photos_ / file}).status, 0);
    fs::remove(photos_ / "map.pgw");
    QCOMPARE(importFlight(photos_).frames.size(), 6U);
  }

  void reportsHoldNoFolderOfTheUsers() {
    const fs::path flight = test::copyOfSmallFlight(top_ / "flight");
    test::editFile(flight / "flight.yaml", "format: 1", "format: 1\ncolour: red");
    QCOMPARE(quickRun(flight, out_, {"--gsd", "4", "--dtm", flight / "dtm.tif"}).status, 0);
    QCOMPARE(triptych({"run", out_}).status, 0);
    VERIFY_CODE(loadResults(out_).findings.warnings, "unknown-key", "flight.yaml, line 3");
    for (const char* name : {kReportFile, kSummaryFile, kCamerasFile})
      QVERIFY2(readText(out_ / name).find("client-acme") == std::string::npos, name);
  }

  void aFileThatIsNotWhatItIsTakenForIsNotPassedOn() {
    writeFile(top_ / "private.txt", "hunter2 hunter2,hunter2\nhunter2: hunter2\n");
    writeFile(top_ / "list.txt",
              "photos --gcp private.txt\nphotos --poses private.txt\nphotos --camera private.txt\nphotos --log "
              "private.txt\n");
    QCOMPARE(triptych({"batch", top_ / "list.txt", "--out", out_}).status, 1);
    for (const char* word : {"hunter2", "client-acme"})
      QVERIFY2(readText(out_ / kIndexFile).find(word) == std::string::npos, word);

    QCOMPARE(quickRun(photos_, top_ / "given").status, 0);
    fs::remove(top_ / "given" / kReportFile);
    fs::create_symlink(top_ / "private.txt", top_ / "given" / kReportFile);
    VERIFY_CODE(triptych({"export", top_ / "given", "--format", "report", "--out", top_ / "report.html"}).findings,
                "symbolic-link");
  }

  void aPathThatIsNotUtf8IsRefusedAtOnce() {
    const fs::path folder = top_ / "K\xF6ln";
    fs::rename(photos_, folder);
    VERIFY_CODE(quickRun(folder, out_).findings, "not-utf-8");
    QVERIFY(!fs::exists(out_));
    // What lies between the project and its flight is all that is stored.
    fs::rename(folder / "0.jpg", folder / "M\xFCller.jpg");
    QCOMPARE(quickRun(folder, folder / "out").status, 0);
    QCOMPARE(
        test::joined(triptych({"export", folder / "out", "--format", "csv", "--out", top_ / "track.csv"}).findings),
        "");
  }
};

TRIPTYCH_TEST(StalenessTest)

}  // namespace triptych::app

#include "staleness_test.moc"
