#include "app/batch/batch.h"

#include "tests/support/program.h"

namespace triptych::app {

using test::digestsOfResults;
using test::triptych;

class BatchTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path list_ = scratch_ / "list.txt";

  std::vector<BatchJob> jobsOf(const std::string& text) {
    writeFile(list_, text);
    return readBatchList(list_);
  }

 private slots:
  void initTestCase() { test::copyOfSmallFlight(scratch_ / "day 1"); }

  void aListHasAFlightOnEachLine() {
    const std::vector<BatchJob> jobs =
        jobsOf("\xEF\xBB\xBF# A comment\r\nday 1\r\n\r\n'day 1' --aid gnss # Again\nstudy loiter --runs 3\n$(x);y.mp4");
    QCOMPARE(jobs.size(), 4U);
    QCOMPARE(jobs[0].arguments, (std::vector<std::string>{"run", "day 1"}));
    QCOMPARE(jobs[1].arguments, (std::vector<std::string>{"run", "day 1", "--aid", "gnss"}));
    QCOMPARE_NE(jobs[0].name, jobs[1].name);
    QVERIFY(jobs[2].isStudy());
    QCOMPARE(jobs[3].arguments.at(1), "$(x);y.mp4");
  }

  void aBadListIsRefusedWithItsLine() {
    VERIFY_CODE(test::errorOf([&] { jobsOf("a\n\"b"); }), "quote-not-closed", "line 2");
    VERIFY_CODE(test::errorOf([&] { jobsOf("a --out=/x"); }), "option-not-allowed", "--out");
    VERIFY_CODE(test::errorOf([&] { jobsOf("--aid gnss"); }), "line-names-no-flight");
    VERIFY_CODE(test::errorOf([&] { jobsOf("# Nothing\n"); }), "empty-list");
  }

  void slurmIsAskedAboutTheClusterThatItWasGiven() {
    fs::create_directory(scratch_ / "bin");
    for (const std::string name : {"sbatch", "squeue", "scancel"}) {
      writeFile(scratch_ / "bin" / name,
                fmt::format("#!/bin/sh\necho {} \"$@\" >>'{}'\n{}\n", name, (scratch_ / "calls").string(),
                            name == "sbatch" ? "echo '7;other'" : ""));
      fs::permissions(scratch_ / "bin" / name, fs::perms::owner_all);
    }
    const QByteArray path = qgetenv("PATH");
    qputenv("PATH", QByteArray((scratch_ / "bin").c_str()) + ':' + path);
    writeFile(list_, "day 1\n'day 1' --aid gnss\n'day 1' --aid none\n");
    triptych(
        {"batch", list_, "--out", scratch_ / "queued", "--slurm", "--sbatch=-Mother", "--jobs", "5", "--split", "530"});
    qputenv("PATH", path);
    int limited = 0;
    int lanes = 0;
    for (const QString& call : QString::fromStdString(readText(scratch_ / "calls")).split('\n', Qt::SkipEmptyParts)) {
      VERIFY_CONTAINS(call.toStdString(), "--clusters=other");
      if (call.startsWith("squeue")) VERIFY_CONTAINS(call.toStdString(), "--all");
      if (call.contains("--array=")) lanes += call.section('%', -1).section(' ', 0, 0).toInt();
      if (call.contains("--array=") && !call.contains("%5 ")) ++limited;
    }
    QCOMPARE_GE(limited, 6);
    QCOMPARE(lanes, 7 * 5);  // Seven stages.
  }

  void aFailedTaskIsNamedAndRetriedAlone() {
    const fs::path out = scratch_ / "out";
    writeFile(list_, "day 1\nlate\n<b>lost</b>\n");
    const test::Outcome first = triptych({"batch", list_, "--out", out, "--no-mosaic"});
    QCOMPARE_NE(first.status, 0);
    VERIFY_CODE(first.findings, "tasks-failed", "late");
    VERIFY_CONTAINS(first.messages, "1 of 3 jobs is done");
    VERIFY_CONTAINS(readText(out / kIndexFile), "&#60;b&#62;lost");
    const fs::path report = out / jobsOf(readText(list_))[0].name / kReportFile;
    const fs::file_time_type written = fs::last_write_time(report);

    test::copyOfSmallFlight(scratch_ / "late");
    const test::Outcome second = triptych({"batch", list_, "--out", out, "--no-mosaic", "--retry", "late"});
    VERIFY_CONTAINS(second.messages, "Running 1 task");
    VERIFY_CONTAINS(second.messages, "2 of 3 jobs are done");
    VERIFY_CONTAINS(readText(out / kIndexFile), "href=\"late/report.html\"");
    QVERIFY(fs::last_write_time(report) == written);
    VERIFY_CODE(triptych({"batch", list_, "--out", out, "--retry", "early"}).findings, "no-such-task");
  }

  void sharedOutWorkComesOutTheSame() {
    writeFile(scratch_ / "errors.yaml",
              test::smallScenario() + "study: {runs: 5, points: 30, methods: [{name: plain}]}\n");
    test::copyOfSmallFlight(scratch_ / "flight");
    writeFile(list_, "flight\nstudy errors.yaml\n");
    const test::Outcome outcome = triptych({"batch", list_, "--out", scratch_ / "split", "--split", "2"});
    QVERIFY2(outcome.status == 0, outcome.messages.c_str());
    QCOMPARE(triptych({"run", scratch_ / "flight", "--out", scratch_ / "whole"}).status, 0);
    QVERIFY(digestsOfResults(scratch_ / "split/flight") == digestsOfResults(scratch_ / "whole"));
    QCOMPARE(triptych({"study", scratch_ / "errors.yaml", "--out", scratch_ / "study"}).status, 0);
    QVERIFY(!digestsOfResults(scratch_ / "study").empty());
    QVERIFY(digestsOfResults(scratch_ / "split/errors") == digestsOfResults(scratch_ / "study"));
  }
};

TRIPTYCH_TEST(BatchTest)

}  // namespace triptych::app

#include "batch_test.moc"
