#include "app/files/findings_json.h"
#include "tests/support/folders.h"
#include "tests/support/program.h"

namespace triptych::app {

using test::everyFileIn;
using test::quickRun;
using test::triptych;

/// What a job tells of itself: its findings, its log, and that it was stopped.
class AccountTest : public QObject {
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

  void aFindingKeepsItsValuesThroughTheSummary() {
    Findings findings;
    findings.warn("cut-short", "log.bin", phrase("{:.1f} s of {} are lost.", 2.25, std::string("the log")));
    findings.assume("starts-at-rest", "It starts at rest.");
    QVERIFY(findings.warnings[0].arguments == std::vector<Argument>({2.25, "the log"}));
    const Findings read = findingsFrom(Json::parse(toText({{"findings", toJson(findings)}})));
    QVERIFY(read.warnings == findings.warnings && read.assumptions == findings.assumptions);
  }

  void theSummaryAndTheLogHaveEachFinding() {
    const test::Outcome outcome = quickRun(photos_, out_, {"--verbose"});
    const Json summary = readJson(out_ / kSummaryFile);
    QCOMPARE_GT(summary.at("findings").size(), 0U);
    QCOMPARE(summary["findings"].size(), summary.at("warnings").size() + summary.at("assumptions").size());
    for (const Json& finding : summary["findings"]) {
      QCOMPARE(std::ranges::count(summary.at(finding.at("level").get<std::string>() + "s"), finding.at("text")), 1);
      for (const std::string& log : {outcome.messages, readText(out_ / kLogFile)})
        VERIFY_CONTAINS(log, "[" + finding.at("code").get<std::string>() + "]");
    }
    QCOMPARE_LT(quickRun(photos_, out_).messages.size(), outcome.messages.size() / 2);
  }

  void theLogHasWhyARunFailed() {
    QCOMPARE(quickRun(photos_, out_, {"--gsd", "0.0001"}).status, 2);
    VERIFY_CONTAINS(readText(out_ / kLogFile), "[mosaic-too-large]");
  }

  void aSystemThatAMosaicCannotHoldIsRefused() {
    VERIFY_CODE(quickRun(photos_, out_, {"--gsd", "4", "--crs", "+proj=eqearth"}).findings, "crs-not-storable",
                "--crs");
  }

  void ctrlCEndsEvenInfo() {
    for (int i = 0; i < 20000; ++i) fs::create_hard_link(photos_ / "0.jpg", photos_ / fmt::format("copy-{}.jpg", i));
    test::Program info({"info", photos_, "--verbose"});
    QVERIFY(info.await("Triptych"));
    info.interrupt();
    QCOMPARE(info.finish().status, 1);
  }
};

TRIPTYCH_TEST(AccountTest)

}  // namespace triptych::app

#include "account_test.moc"
