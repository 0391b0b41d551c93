#include <QDockWidget>
#include <QLabel>
#include <QLineEdit>
#include <QListWidget>
#include <QMessageBox>
#include <QPlainTextEdit>
#include <QSpinBox>

#include "tests/support/flights.h"
#include "tests/support/folders.h"
#include "tests/ui/driver.h"
#include "ui/matches/match_view.h"
#include "ui/plots/plot_grid.h"
#include "ui/studies/study_page.h"
#include "ui/style/style.h"
#include "ui/window/project_banner.h"

namespace triptych::ui {

namespace fs = std::filesystem;

/// What outlasts a window: edits, projects, layouts and scenarios. Each step starts the program afresh.
class DocumentTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  fs::path project_ = scratch_ / "work/project";

  static void open(test::Driver& user, const fs::path& path) {
    user.drop({path});
    user.settle();
  }
  static bool closes(test::Driver& user, const char* answer) {
    user.whenAsked([&user, answer](QWidget& dialog) { user.click(answer, &dialog); });
    return user.window().close();
  }
  static void setPixel(test::Driver& user, const char* metres) {
    user.press("Ctrl+2");
    user.type(user.part<QLineEdit>("--gsd"), metres);
    user.settle();
  }

 private slots:
  void initTestCase() {
    test::useHome(scratch_.path());
    fs::create_directory(scratch_ / "work");
    QCOMPARE(test::triptych({"run", test::copyOfSmallFlight(scratch_ / "work/flight"), "--out", project_}).status, 0);
  }

  void aFlightShowsAMosaicBeforeItIsRun() {
    test::Driver user;
    user.window().open(test::smallFlight(), Session::Then::kShow, scratch_ / "previewed");
    user.settle();
    QCOMPARE(user.document().preview()->frames.size(), 18U);
    const std::array corners = user.document().preview()->frames.at(9)->corners;
    user.click("Run");
    user.settle();
    QVERIFY(!user.document().preview());
    const app::Solution& solution = user.flight().solution();
    Eigen::AlignedBox3d guessed;
    Eigen::AlignedBox3d found;
    for (const nav::Geodetic& corner : corners) guessed.extend(solution.world.toWorld(corner));
    for (const Vector3d& point : solution.frames[9].footprint) found.extend(point);
    QCOMPARE_LT((guessed.center() - found.center()).norm(), 30.0);
  }

  void twoWindowsOnOneProjectLoseNoEdits() {
    const fs::path shared = scratch_ / "work/shared";
    fs::copy(project_, shared);
    test::Driver first;
    test::Driver second;
    for (test::Driver* user : {&first, &second}) open(*user, shared);
    for (const auto& [user, frame] : {std::pair(&first, 3), {&second, 4}}) {
      user->document().edit("", [off = frame](app::Project& project) { project.settings.skip_frames = {off}; });
      QVERIFY(user->window().session().save());
    }
    VERIFY_CONTAINS(second.banner(), "kept as project-2.triptych");
    QCOMPARE(app::loadProject(shared / "project-2.triptych").settings.skip_frames.at(0), 3);
    QCOMPARE(app::loadProject(shared).settings.skip_frames.at(0), 4);
  }

  void twoWindowsKeepTheirOwnUnsavedEdits() {
    const fs::path shared = scratch_ / "work/unsaved";
    fs::copy(project_, shared);
    test::Driver first;
    test::Driver second;
    for (const auto& [user, metres] : {std::pair(&first, "2"), {&second, "3"}}) {
      open(*user, shared);
      QVERIFY(!user->document().isModified());
      setPixel(*user, metres);
    }
    second.document().discardAutosave();
    QCOMPARE(app::loadProject(shared / app::kAutosaveFile).settings.gsd_m, 2.0);
  }

  void aRunAsksBeforeItReplacesAUsersFile() {
    const fs::path folder = scratch_ / "work/used";
    fs::create_directory(folder);
    app::writeFile(folder / app::kReportFile, "mine");
    test::Driver user;
    user.window().openTogether({test::smallFlight()}, Session::Then::kShow, folder, {.aid = "gnss", .mosaic = false});
    user.settle();
    for (const bool agrees : {false, true}) {
      user.click("Run");
      user.settle();
      auto& question = user.part<QMessageBox>();
      VERIFY_CONTAINS(question.text().toStdString(), app::kReportFile);
      user.click(agrees ? "Replace" : "Cancel", &question);
      user.settle();
      QCoreApplication::sendPostedEvents(nullptr, QEvent::DeferredDelete);
      QCOMPARE(app::readText(folder / app::kReportFile) != "mine", agrees);
    }
  }

  void aChangedInputMakesTheResultsStale() {
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "work/changing");
    QCOMPARE(test::quickRun(flight, scratch_ / "work/stale").status, 0);
    for (const bool is_changed : {false, true}) {
      if (is_changed) test::changeQuietly(flight / "gnss.csv", ",1.000,", ",9.000,");
      test::Driver user;
      open(user, scratch_ / "work/stale");
      QCOMPARE(user.document().isStale(), is_changed);
    }
  }

  void editsOutliveACrash() {
    {
      test::Driver user;
      open(user, project_);
      setPixel(user, "2");
    }
    test::Driver user;
    open(user, project_);
    VERIFY_CONTAINS(user.banner(), "recovered");
    QCOMPARE(user.document().project().settings.gsd_m, 2.0);
    QVERIFY(!app::loadProject(project_).settings.gsd_m);
    user.press("Ctrl+Z");
    user.settle();
    QVERIFY(!fs::exists(project_ / app::kAutosaveFile));
  }

  void closingAsksAboutEdits() {
    for (const bool saves : {false, true}) {
      test::Driver user;
      open(user, project_);
      QVERIFY(!user.document().isModified());
      setPixel(user, "3");
      QVERIFY(!closes(user, "Cancel"));
      QVERIFY(closes(user, saves ? "Save" : "Discard"));
      QCOMPARE(app::loadProject(project_).settings.gsd_m.has_value(), saves);
    }
  }

  void theLayoutAndRecentProjectsAreRemembered() {
    for (const bool is_first : {true, false}) {
      test::Driver user;
      auto& recent = user.part<QListWidget>("Recent projects");
      QTest::mouseClick(recent.viewport(), Qt::LeftButton, {}, recent.visualItemRect(recent.item(0)).center());
      user.settle();
      QVERIFY(user.document().isStale());
      QDockWidget& scene = *user.window().workspaces().docks().at("3D");
      QCOMPARE(scene.isVisible(), is_first);
      scene.close();
      QVERIFY(user.window().close());
    }
  }

  void aProjectMovesWithItsData() {
    fs::rename(scratch_ / "work", scratch_ / "moved");
    project_ = scratch_ / "moved/project";
    test::Driver user;
    open(user, project_);
    QVERIFY(user.flight().faults.empty());
    QVERIFY(!user.part<MatchView>().canvas().picture().frames.at(0).image.isNull());
  }

  void aLostFlightIsAskedFor() {
    fs::rename(scratch_ / "moved/flight", scratch_ / "elsewhere");
    test::Driver user;
    open(user, project_);
    QVERIFY(user.flight().mosaic != nullptr);
    VERIFY_CONTAINS(user.part<ProjectBanner>().message().toStdString(), "The flight is no longer at");
    user.answerWithFile(scratch_ / "elsewhere");
    user.click("Locate…");
    user.settle();
    QVERIFY(!user.part<MatchView>().canvas().picture().frames.at(0).image.isNull());
    user.press("Ctrl+S");
    QVERIFY(fs::equivalent(app::loadProject(project_).input, scratch_ / "elsewhere"));
  }

  void aProjectIsSavedInAnotherFolder() {
    test::Driver user;
    open(user, project_);
    fs::create_directory(scratch_ / "copy");
    user.answerWithFile(scratch_ / "copy");
    user.press("Ctrl+Shift+S");
    user.settle();
    QVERIFY(fs::equivalent(user.document().project().folder, scratch_ / "copy"));
    QVERIFY(user.flight().has_results && user.flight().recording);
  }

  void aScenarioIsEditedAndStudied() {
    test::Driver user;
    user.click("Studies");
    user.choose("Built-in scenarios", "demo");
    auto& editor = user.part<QPlainTextEdit>();
    QTest::keyClicks(&editor, "speed: 3");
    QTest::keyClick(&editor, Qt::Key_Return);
    VERIFY_CONTAINS(user.part<QLabel>("Scenario status").text().toStdString(), "line 1: speed is not a known setting");
    user.choose("Built-in scenarios", "three-view-loop");
    user.type(user.part<QSpinBox>("Runs"), "2");
    user.click("Run the study");
    user.settle();
    const auto& plots = user.part<PlotGrid>({}, &user.part<StudyPage>()).plots();
    QCOMPARE_GT(plots.at(0).curves.at(0).points.back().y(), 1000.0);
    user.choose("Study plots", "All states: default");
    QCOMPARE(plots.size(), 15U);
    QVERIFY(fs::exists(scratch_ / "Documents/Triptych/studies/three-view-loop/errors.csv"));
  }
};

TRIPTYCH_TEST(DocumentTest)

}  // namespace triptych::ui

#include "document_test.moc"
