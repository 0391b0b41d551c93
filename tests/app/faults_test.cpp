#include <random>

#include "app/import/import.h"
#include "app/output/output_folder.h"
#include "app/pipeline/pipeline.h"
#include "app/project/autosave.h"
#include "app/project/frame_repository.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"
#include "tests/support/rewritten.h"

namespace triptych::app {

using test::digestsOfResults;
using test::Program;
using test::triptych;

/// Each test begins with a project that has been run, and edited since.
class FaultsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path flight_ = scratch_ / "flight";
  const fs::path out_ = scratch_ / "out";
  const test::Words run_{"run", out_};
  std::map<std::string, std::string> old_;
  std::map<std::string, std::string> new_;
  std::string edited_;
  std::mt19937 random_;

  void reset() {
    fs::remove_all(out_);
    fs::copy(scratch_ / "start", out_, fs::copy_options::recursive);
  }

  long upTo(long most) { return 1 + static_cast<long>(random_() % most); }

  /// Half of them among the last steps, where files take their places. scripts/figures asks for a hundred.
  std::vector<long> momentsOf(const test::Words& words, const char* program = "triptych") {
    const long steps = std::stol(Program(words, {.fatal_step = 0}, program).finish().out);
    std::vector<long> moments(std::max(qEnvironmentVariableIntValue("TRIPTYCH_KILLS"), 8));
    for (std::size_t i = 0; i < moments.size(); ++i)
      moments[i] = steps + 1 - upTo(i % 2 == 0 ? steps : std::min(steps, 200L));
    return moments;
  }

  /// The edits are there, and the results are all of one run: the old or the new.
  void verifyReopens() {
    QCOMPARE(readText(out_ / kProjectFile), edited_);
    QVERIFY(hasResults(out_));
    const Results results = loadResults(out_);
    const bool is_new = results.settings == describeSettings(loadProject(out_));
    QVERIFY(digestsOfResults(out_) == (is_new ? new_ : old_));
    QCOMPARE(results.solution.frames.size(), 18U);
    QCOMPARE(results.solution.frames[5].status, is_new ? FrameStatus::kRejected : FrameStatus::kMatched);
  }

  void verifyRerunIsClean() {
    const test::Outcome outcome = triptych(run_);
    QVERIFY2(outcome.status == 0, outcome.messages.c_str());
    QVERIFY(digestsOfResults(out_) == new_);
    QVERIFY(!fs::exists(out_ / kCheckpointsFolder) && !fs::exists(out_ / kStagingFolder));
    verifyReopens();
  }

  /// Runs, and calls `act` as a stage begins.
  Results runAnd(const std::string& stage, const std::function<void()>& act) {
    std::once_flag once;
    Progress progress(
        [&](const std::string& name, double /*fraction*/) {
          if (name == stage) std::call_once(once, act);
        },
        {});
    return runProject(loadProject(out_), progress);
  }

  void scribbleOn(const fs::path& file, int places) {
    std::string bytes = readBytes(file);
    for (int i = 0; i < places; ++i) bytes[bytes.size() - upTo(std::ssize(bytes) - 100)] ^= 0x10;
    writeFile(file, bytes);
  }

 private slots:
  void initTestCase() {
    test::copyOfSmallFlight(flight_);
    QCOMPARE(triptych({"run", flight_, "--out", out_, "--threads", "1", "--gsd", "1"}).status, 0);
    old_ = digestsOfResults(out_);
    QCOMPARE(Program({out_, "5"}, {}, "triptych-save").finish().status, 0);
    edited_ = readText(out_ / kProjectFile);
    fs::copy(out_, scratch_ / "start", fs::copy_options::recursive);
    fs::remove(out_ / kRepositoryFile);
    QCOMPARE(triptych(run_).status, 0);
    new_ = digestsOfResults(out_);
    QVERIFY(new_ != old_);
  }

  void init() {
    random_.seed(1);
    reset();
  }

  void aRunIsKilled() {
    for (const long moment : momentsOf(run_)) {
      reset();
      QCOMPARE(Program(run_, {moment}).finish().status, -1);
      verifyReopens();
      verifyRerunIsClean();
    }
  }

  void aSaveIsKilled() {
    const test::Words save{out_, "7"};
    for (const long moment : momentsOf(save, "triptych-save")) {
      reset();
      QCOMPARE(Program(save, {moment}, "triptych-save").finish().status, -1);
      const int frame = loadProject(out_).settings.skip_frames.at(0);
      QVERIFY(frame == 5 || frame == 7);
      for (const fs::path& file : Autosave::filesIn(out_)) QCOMPARE(loadProject(file).settings.skip_frames.at(0), 7);
      saveProject(loadProject(out_));
      for (const fs::directory_entry& entry : fs::directory_iterator(out_)) QVERIFY(!entry.is_directory());
    }
  }

  void anExportIsKilledOrFindsTheDiskFull() {
    const fs::path file = scratch_ / "exports/map.tif";
    const test::Words words{"export", out_, "--format", "geotiff", "--gsd", "2", "--out", file};
    fs::create_directory(file.parent_path());  // Else the first export would take a step more than the rest.
    const std::vector<long> moments = momentsOf(words);
    const std::string whole = readBytes(file);
    for (const long moment : moments) {
      writeFile(file, "earlier");
      QCOMPARE(Program(words, {moment}).finish().status, -1);
      QVERIFY(readBytes(file) == "earlier" || readBytes(file) == whole);
      QCOMPARE(triptych(words).status, 0);
      QVERIFY(readBytes(file) == whole);
      QCOMPARE(std::distance(fs::directory_iterator(file.parent_path()), {}), 1);
    }
    VERIFY_CONTAINS(Program(words, {.largest_file = std::ssize(whole) / 2}).finish().messages, "free space");
    QVERIFY(readBytes(file) == whole);
  }

  void theDiskFills() {
    VERIFY_CONTAINS(Program({out_, "7"}, {.largest_file = 100}, "triptych-save").finish().messages, "free space");
    for (const long bytes : {0L, 50'000L, 500'000L, static_cast<long>(fs::file_size(out_ / kRepositoryFile))}) {
      reset();
      const test::Outcome outcome = Program(run_, {.largest_file = bytes}).finish();
      QCOMPARE(outcome.status, 1);
      VERIFY_CONTAINS(outcome.messages, "free space");
      QVERIFY(hasResults(out_));
      verifyReopens();
      verifyRerunIsClean();
    }
  }

  void theFolderIsReadOnly() {
    fs::permissions(out_, fs::perms::owner_write, fs::perm_options::remove);
    const test::Outcome run = Program(run_).finish();
    const test::Outcome save = Program({out_, "7"}, {}, "triptych-save").finish();
    const test::Outcome exported =
        Program({"export", out_, "--format", "colmap", "--out", scratch_ / "model"}).finish();
    fs::permissions(out_, fs::perms::owner_write, fs::perm_options::add);
    VERIFY_CONTAINS(run.messages, "a folder that you may write to");
    VERIFY_CONTAINS(save.messages, "a folder that you may write to");
    QCOMPARE(exported.status, 0);
    QVERIFY(hasResults(out_));
    verifyReopens();
    verifyRerunIsClean();
  }

  void anInputGoesMidRun() {
    for (const char* stage : {"Navigating", "Smoothing", "Drawing the mosaic"}) {
      reset();
      const std::string fault =
          test::inputErrorOf([&] { runAnd(stage, [&] { fs::rename(flight_ / "frames", scratch_ / "away"); }); });
      fs::rename(scratch_ / "away", flight_ / "frames");
      VERIFY_CONTAINS(fault, ".jpg: the file is missing");
      verifyReopens();
      verifyRerunIsClean();
    }
  }

  void theCacheIsDamaged() {
    for (const int places : {1, 30, 3000}) {
      reset();
      scribbleOn(out_ / kRepositoryFile, places);
      QVERIFY(!loadResults(out_).solution.best.empty());
      verifyRerunIsClean();
    }
  }

  void checkpointsAreDamaged() {
    QVERIFY_THROWS_EXCEPTION(Cancelled, runAnd("Writing results", [] { throw Cancelled(); }));
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(out_ / kCheckpointsFolder)) {
      if (entry.is_regular_file() && entry.file_size() > 100) scribbleOn(entry, 1);
    }
    verifyRerunIsClean();
  }

  void keyframesAreDamaged() {
    test::writeVideo(importFlight(flight_), scratch_ / "clip.mp4");
    const Project project{scratch_ / "video", scratch_ / "clip.mp4"};
    Progress progress;
    const fs::path file = importFlight(project, &progress).frames.at(1).file;
    const std::string whole = readBytes(file);
    scribbleOn(file, 1);
    importFlight(project, &progress);
    QVERIFY(readBytes(file) == whole);
  }

  void aSecondRunIsRefusedAndASaveIsKept() {
    test::Outcome second;
    const Results results = runAnd("Smoothing", [&] {
      second = Program(run_).finish();
      Program({out_, "7"}, {}, "triptych-save").finish();
    });
    VERIFY_CONTAINS(second.messages, "another run is writing there");
    VERIFY_CODE(results.findings.warnings, "rival-edits-kept");
    QCOMPARE(loadProject(out_ / "project-2.triptych").settings.skip_frames.at(0), 7);
    verifyReopens();
  }

  void aFreshRunIntoTheFolderKeepsItsEdits() {
    VERIFY_CODE(triptych({"run", flight_, "--out", out_, "--aid", "none", "--no-mosaic"}).findings, "rival-edits-kept");
    QCOMPARE(readText(out_ / "project-2.triptych"), edited_);
  }
};

TRIPTYCH_TEST(FaultsTest)

}  // namespace triptych::app

#include "faults_test.moc"
