#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/flight/trajectory_file.h"
#include "app/pipeline/pipeline.h"
#include "tests/support/flights.h"

namespace triptych::app {

using test::triptych;

/// Several flights in one run, through the command.
class GroupRunTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path out_ = scratch_ / "out";
  const fs::path leader_ = test::formationFlights() / "leader";
  const fs::path follower_ = test::formationFlights() / "follower";

  test::Outcome run(const fs::path& second, std::vector<std::string> options = {}) {
    options.insert(options.begin(), {"run", leader_, second, "--out", out_});
    options.emplace_back("--overwrite");
    return triptych(options);
  }

  [[nodiscard]] double finalError() const {
    return test::score({readTrajectory(out_ / "follower/filtered.csv").back()}, follower_ / "truth.csv").rms_m;
  }

  [[nodiscard]] double honesty() const {
    return test::score(readTrajectory(out_ / "follower/filtered.csv"), follower_ / "truth.csv").within_three_sigma;
  }

  fs::path copyOfFollower(const std::string& name) {
    fs::copy(follower_, scratch_ / name, fs::copy_options::recursive);
    return scratch_ / name;
  }

  static void delayTable(const fs::path& file, double seconds) {
    std::istringstream lines(readText(file));
    std::string text;
    for (std::string line; std::getline(lines, line);)
      text += (text.empty() ? line : std::to_string(std::stod(line) + seconds) + line.substr(line.find(','))) + "\n";
    writeFile(file, text);
  }

 private slots:
  void theFollowerIsPlacedByTheLeader_data() {
    QTest::addColumn<QString>("options");
    for (const char* options :
         {"--aid gnss,cooperative", "--aid gnss,cooperative --constraint three-view",
          "--aid gnss,cooperative --constraint trifocal", "--aid gnss,sequential,loop,cooperative",
          "--aid gnss,sequential,cooperative --constraint three-view --correct participants",
          "--aid gnss,sequential,cooperative --link-delay 1.3 --link-loss 0.2", "--query-every 3"})
      QTest::newRow(options) << options;
  }
  void theFollowerIsPlacedByTheLeader() {
    QFETCH(QString, options);
    std::vector<std::string> words{"--no-mosaic"};
    for (const QString& word : options.split(' ')) words.push_back(word.toStdString());
    const test::Outcome outcome = run(follower_, words);
    QVERIFY2(outcome.status == 0, outcome.messages.c_str());
    QCOMPARE_LT(finalError(), 6.0);
    QCOMPARE_GT(honesty(), 0.95);
    VERIFY_CONTAINS(readText(out_ / "follower/updates.csv"), "leader/leader/follower");
    QCOMPARE_GT(readJson(out_ / "leader/summary.json")["link"]["replies"]["bytes"].get<int>(), 10000);
  }

  void theyShareAMosaicAndExportEach() {
    QCOMPARE(triptych({"run", test::formationFlights(), "--out", out_}).status, 0);
    const test::MosaicScore mosaic = test::scoreMosaic(out_ / "mosaic.tif", follower_ / "../leader/ground.tif");
    QCOMPARE_GT(mosaic.found, 0.9);
    QCOMPARE_LT(mosaic.offset_p95_m, 3.0);
    VERIFY_CONTAINS(readText(out_ / "report.html"), "Updates across vehicles");

    QCOMPARE(triptych({"export", out_, "--format", "csv", "--out", scratch_ / "track.csv"}).status, 0);
    for (const std::string name : {"leader", "follower"})
      QCOMPARE(readTrajectory(scratch_ / ("track-" + name + ".csv")).back().position.lat_deg,
               readTrajectory(out_ / name / "trajectory.csv").back().position.lat_deg);
    QCOMPARE(triptych({"export", out_, "--vehicle", "leader", "--format", "gpx", "--out", scratch_ / "a.gpx"}).status,
             0);
    QCOMPARE(triptych({"export", out_, "--format", "png", "--out", scratch_ / "a.png"}).status, 0);
    QVERIFY(fs::exists(scratch_ / "a.gpx") && fs::exists(scratch_ / "a.png"));
    const test::Outcome stranger =
        triptych({"export", out_, "--vehicle", "x", "--format", "gpx", "--out", out_ / "b.gpx"});
    QCOMPARE(stranger.status, 2);
    VERIFY_CONTAINS(stranger.messages, "follower");
  }

  void anAnalystPicksATripletAcrossVehicles() {
    QCOMPARE(run(follower_, {"--aid", "gnss", "--no-mosaic"}).status, 0);
    QCOMPARE_GT(finalError(), 30.0);
    const std::string listed = triptych({"triplet", out_, "follower:14"}).out;
    VERIFY_CONTAINS(listed, "leader:");
    const std::string frames = listed.substr(0, listed.find(' '));
    VERIFY_CONTAINS(triptych({"triplet", out_, frames}).out, "good");

    const test::Outcome applied =
        triptych({"run", out_, "--triplet", frames, "--triplet", "leader:0,leader:1,follower:13"});
    QCOMPARE(applied.status, 0);
    VERIFY_CODE(applied.findings, "triplet-refused", "follower:13");
    QCOMPARE_LT(finalError(), 10.0);
    QCOMPARE(triptych({"run", out_, "--triplet", "leader:0,leader:1,nobody:3"}).status, 2);
  }

  void eachVehicleKeepsItsOwnSettings() {
    QCOMPARE(run(follower_, {"--no-mosaic", "--aid", "gnss,cooperative", "--link-loss", "0.1"}).status, 0);
    QCOMPARE(triptych({"run", out_, "--vehicle", "follower", "--skip-frame", "3"}).status, 0);
    const Project project = loadProject(out_);
    QVERIFY(project.focusedOn(0).settings.skip_frames.empty());
    QCOMPARE(project.focusedOn(1).settings.skip_frames.size(), 1U);
    QCOMPARE(project.focusedOn(1).settings.link_loss, 0.1);
    QCOMPARE(toProjectText(project.focusedOn(1)), readText(out_ / kProjectFile));
    test::editFile(out_ / kProjectFile, R"("name": "follower")", R"("name": "../follower")");
    VERIFY_CODE(test::errorOf([&] { loadProject(out_); }), "invalid-vehicle-name");
  }

  void aLinkThatDoesNotReachIsReported() {
    const test::Outcome outcome = run(follower_, {"--no-mosaic", "--aid", "gnss,cooperative", "--link-range", "20"});
    VERIFY_CODE(outcome.findings, "no-cooperation");
    QCOMPARE_GT(finalError(), 30.0);
    QCOMPARE(run(follower_, {"--link-loss", "20"}).status, 2);
  }

  void flightsThatShareNoGroundKeepTheirOwnResults() {
    const fs::path far =
        test::simulated("far", test::replaced(test::smallScenario(), "lat_deg: -33.9", "lat_deg: -33.5"));
    const test::Outcome outcome = run(far, {"--aid", "gnss,sequential,cooperative"});
    QCOMPARE(outcome.status, 0);
    VERIFY_CODE(outcome.findings, "no-cooperation");
    QVERIFY(fs::exists(out_ / "mosaic.tif") && fs::exists(out_ / "small/mosaic.tif"));
    QCOMPARE(triptych({"run", far, "--out", scratch_ / "alone", "--aid", "gnss,sequential", "--no-mosaic"}).status, 0);
    const auto endOf = [](const fs::path& folder) { return readTrajectory(folder / "trajectory.csv").back().position; };
    QCOMPARE_LT(nav::WorldFrame(endOf(out_ / "small")).toWorld(endOf(scratch_ / "alone")).norm(), 0.01);
  }

  void twoFlightsOfOneNameAreToldApart() {
    const fs::path namesake = copyOfFollower("namesake");
    test::editFile(namesake / "flight.yaml", "follower", "leader");
    VERIFY_CODE(run(namesake, {"--no-mosaic", "--aid", "gnss,cooperative"}).findings, "vehicle-renamed", "leader-2");
    VERIFY_CONTAINS(readText(out_ / "leader-2/updates.csv"), "leader/leader/leader-2");
    VERIFY_CODE(run(leader_, {"--no-mosaic", "--aid", "cooperative"}).findings, "solved-alone");
  }

  void clocksThatDoNotOverlapAreReported() {
    const fs::path late = copyOfFollower("late");
    for (const char* table : {"imu.csv", "frames.csv"}) delayTable(late / table, 1000);
    test::editFile(late / "flight.yaml", " t: 0", " t: 1000");
    const test::Outcome outcome = run(late, {"--no-mosaic", "--aid", "gnss,cooperative"});
    QCOMPARE(outcome.status, 0);
    VERIFY_CODE(outcome.findings, "solved-alone", "1000.0", "1030.0");
    QCOMPARE(readTrajectory(out_ / "follower/trajectory.csv").front().t, 1000.0);
  }
};

TRIPTYCH_TEST(GroupRunTest)

}  // namespace triptych::app

#include "group_run_test.moc"
