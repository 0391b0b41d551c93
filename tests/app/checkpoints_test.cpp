#include "app/output/output_folder.h"
#include "app/pipeline/pipeline.h"
#include "tests/support/program.h"

namespace triptych::app {

using test::digestsOfResults;
using test::triptych;

class CheckpointsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  static std::vector<std::string> runOf(const fs::path& input, const fs::path& out, const std::string& more = "") {
    std::vector<std::string> words{"run", input, "--out", out, "--gsd", "0.4"};
    if (!more.empty()) words.push_back(more);
    return words;
  }

  /// Of the small flight, run in one go.
  [[nodiscard]] std::map<std::string, std::string> wholeRun() const { return digestsOfResults(scratch_ / "whole"); }

 private slots:
  void initTestCase() {
    QCOMPARE(triptych(runOf(test::smallFlight(), scratch_ / "whole")).status, 0);
    QVERIFY(wholeRun().contains(kMosaicFile));
    QVERIFY(!fs::exists(scratch_ / "whole" / kCheckpointsFolder));
  }

  void aDamagedCheckpointIsAbsent() {
    const mosaic::CheckpointStore store(scratch_ / "store");
    store.save("piece", "some bytes");
    QCOMPARE(store.load("piece").value(), "some bytes");
    test::editFile(scratch_ / "store/piece", "some", "same");
    QVERIFY(!store.load("piece"));
  }

  void threadsChangeNothing() {
    const fs::path photos = test::makePhotoFolder(scratch_ / "photos");
    QCOMPARE(triptych(runOf(photos, scratch_ / "photos-1", "--threads=1")).status, 0);
    QCOMPARE(triptych(runOf(photos, scratch_ / "photos-2", "--threads=2")).status, 0);
    QVERIFY(digestsOfResults(scratch_ / "photos-1") == digestsOfResults(scratch_ / "photos-2"));
    QCOMPARE(triptych(runOf(test::smallFlight(), scratch_ / "one", "--threads=1")).status, 0);
    QVERIFY(digestsOfResults(scratch_ / "one") == wholeRun());
  }

  void aKilledRunGoesOnWhereItWas() {
    const std::vector<std::string> words = runOf(test::smallFlight(), scratch_ / "killed");
    test::Program program(words);
    QVERIFY(program.await("Routing seams"));
    program.kill();
    QVERIFY(!hasResults(scratch_ / "killed"));
    const test::Outcome again = triptych(words);
    QCOMPARE(again.status, 0);
    QVERIFY2(again.messages.find("Navigating") == std::string::npos, again.messages.c_str());
    QVERIFY(digestsOfResults(scratch_ / "killed") == wholeRun());
  }

  void checkpointsOfOtherSettingsAreNotTaken() {
    const fs::path out = scratch_ / "other";
    QCOMPARE(triptych({"run", test::smallFlight(), "--out", out, "--aid", "gnss", "--part", "navigation"}).status, 0);
    QCOMPARE(triptych(runOf(test::smallFlight(), out)).status, 0);
    QVERIFY(digestsOfResults(out) == wholeRun());
  }

  void partsAddUpToTheWhole() {
    const fs::path out = scratch_ / "parts";
    VERIFY_CODE(triptych(runOf(test::smallFlight(), out, "--part=tiles:1/2")).findings, "no-navigation");
    VERIFY_CODE(triptych(runOf(test::smallFlight(), out, "--part=tiles:3/2")).findings, "invalid-part");
    for (const std::string part : {"features:2/2", "features:1/2", "navigation", "tiles:2/2", "tiles:1/2"})
      QCOMPARE(triptych(runOf(test::smallFlight(), out, "--part=" + part)).status, 0);
    std::map<fs::path, fs::file_time_type> tiles;
    for (const fs::directory_entry& entry : fs::recursive_directory_iterator(out / kCheckpointsFolder)) {
      if (entry.path().filename().string().starts_with("tile-0")) tiles[entry] = entry.last_write_time();
    }
    QCOMPARE_GT(tiles.size(), 4U);
    Progress progress(
        [&](const std::string& stage, double /*fraction*/) {
          if (stage == "Writing results")
            std::erase_if(tiles, [](const auto& tile) { return fs::last_write_time(tile.first) == tile.second; });
        },
        {});
    runProject({out, test::smallFlight(), {.gsd_m = 0.4}}, progress);
    QVERIFY(tiles.empty());
    QVERIFY(digestsOfResults(out) == wholeRun());
  }
};

TRIPTYCH_TEST(CheckpointsTest)

}  // namespace triptych::app

#include "checkpoints_test.moc"
