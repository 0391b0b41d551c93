#include <QProcess>
#include <QRegularExpression>

#include <fmt/core.h>

#include "app/import/import.h"
#include "app/settings/setting_table.h"
#include "tests/support/flights.h"
#include "tests/support/rewritten.h"

namespace triptych::app {
namespace {

/// The pattern's first group, wherever it matches.
QStringList allIn(const QString& text, const char* pattern) {
  const QRegularExpression expression(
      pattern, QRegularExpression::MultilineOption | QRegularExpression::DotMatchesEverythingOption);
  QStringList found;
  for (const QRegularExpressionMatch& match : expression.globalMatch(text)) found << match.captured(1);
  return found;
}

QString textOf(const fs::path& file) {
  return QString::fromStdString(readText(file));
}

}  // namespace

/// Commands stand in blocks marked `sh`, and synopses in blocks marked `text`.
class ManualTest : public QObject {
  Q_OBJECT

  test::Scratch inputs_;
  const fs::path root_ = TRIPTYCH_SOURCE_DIR;
  std::vector<fs::path> pages_{root_ / "README.md"};

  /// Those that the manual supposes its reader to have.
  void makeInputs() {
    const Flight flight = importFlight(test::smallFlight());
    test::makePhotoFolder(inputs_ / "my-photos");
    for (const char* name : {"leader", "follower"}) fs::create_symlink(test::formationFlights() / name, inputs_ / name);
    for (const auto& [name, own] : {std::pair("frames", "frames"),
                                    {"dem.tif", "dtm.tif"},
                                    {"camera.yaml", "flight.yaml"},
                                    {"lens.yaml", "flight.yaml"}})
      fs::create_symlink(test::smallFlight() / own, inputs_ / name);
    test::writeVideo(flight, inputs_ / "clip.mp4");
    writeFile(inputs_ / "flight.ulg", test::toUlog(test::streamsOf(flight, 50)));
    std::string poses = "filename,lat,lon,z\n";
    for (const Frame& frame : flight.frames) {
      const nav::Geodetic place = importTruth(test::smallFlight()).at(std::lround(10 * frame.t)).position;
      poses +=
          fmt::format("{},{},{},{}\n", frame.file.filename().string(), place.lat_deg, place.lon_deg, place.height_m);
    }
    writeFile(inputs_ / "poses.csv", poses);
  }

 private slots:
  void initTestCase() {
    for (const fs::directory_entry& entry : fs::directory_iterator(root_ / "docs")) {
      if (entry.path().extension() == ".md") pages_.push_back(entry);
    }
    QCOMPARE_GT(pages_.size(), 10U);
    makeInputs();
  }

  /// But for those that build, install or open a window.
  void everyCommandRuns() {
    qputenv("PATH", fs::read_symlink("/proc/self/exe").parent_path().c_str() + (":" + qgetenv("PATH")));
    for (const fs::path& page : pages_) {
      QString script = allIn(textOf(page), "^```sh\n(.*?)^```").join("");
      script.remove(QRegularExpression("^(sudo|scripts/|triptych-gui).*\n", QRegularExpression::MultilineOption));
      const test::Scratch folder;
      for (const fs::directory_entry& input : fs::directory_iterator(inputs_.path()))
        fs::create_symlink(input, folder / input.path().filename());
      QProcess shell;
      shell.setWorkingDirectory(folder.path().c_str());
      shell.setProcessChannelMode(QProcess::MergedChannels);
      shell.start("bash", {"-exc", script});
      QVERIFY(shell.waitForFinished(-1));
      QVERIFY2(shell.exitCode() == 0, (page.c_str() + shell.readAll().right(600)).constData());
    }
  }

  void theOptionsAreThoseOfTheCommand() {
    QString manual;
    for (const fs::path& page : pages_) manual += textOf(page);
    const QString help = QString::fromStdString(test::triptych({"manual-page"}).out).replace("\\-", "-");
    const QStringList real = allIn(help, "(--[a-z][a-z-]+)");
    const QStringList shown = allIn(manual, "(--[a-z][a-z-]+)");
    const QStringList of_others{"--run",  "--screenshot", "--install", "--prefix", "--mem",
                                "--time", "--preset",     "--help",    "--again",  "--bin",
                                "--list", "--no-timings", "--result",  "--write",  "--clusters"};
    for (const QString& option : shown)
      QVERIFY2(real.contains(option) || of_others.contains(option), qPrintable(option));
    for (const QString& option : real) {
      if (rowOfOption(option.toStdString()) != nullptr) continue;  // Its row in the table is its reference.
      const QString opposite = option.startsWith("--no-") ? "--" + option.mid(5) : "--no-" + option.mid(2);
      QVERIFY2(shown.contains(option) || shown.contains(opposite), qPrintable(option));
    }
  }

  void everyLinkAndScriptExists() {
    for (const fs::path& page : pages_) {
      for (const QString& script : allIn(textOf(page), "(scripts/[\\w-]+(\\.\\w+)?)"))
        QVERIFY2(fs::exists(root_ / script.toStdString()), qPrintable(script));
      for (const QString& link : allIn(textOf(page), "\\]\\(([^)]+)\\)")) {
        const fs::path file = link.startsWith('#') ? page : page.parent_path() / link.section('#', 0, 0).toStdString();
        QVERIFY2(fs::exists(file), qPrintable(link));
        if (!link.contains('#')) continue;
        QStringList anchors = allIn(textOf(file).toLower(), "^#+ ([^\n]*)");
        anchors.replaceInStrings(QRegularExpression("[^\\w -]"), "").replaceInStrings(" ", "-");
        QVERIFY2(anchors.contains(link.section('#', 1)), qPrintable(link));
      }
    }
  }
};

TRIPTYCH_TEST(ManualTest)

}  // namespace triptych::app

#include "manual_test.moc"
