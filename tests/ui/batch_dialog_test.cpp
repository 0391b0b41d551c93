#include "ui/batch/batch_dialog.h"

#include <QLineEdit>

#include "tests/support/flights.h"
#include "tests/ui/driver.h"
#include "ui/style/facts_text.h"

namespace triptych::ui {

class BatchDialogTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

 private slots:
  void initTestCase() { test::useHome(scratch_.path()); }

  void aListIsRunAndItsFailuresAreNamed() {
    app::writeFile(scratch_ / "list.txt", test::smallFlight().string() + " --no-mosaic\nabsent\n");
    test::Driver user;
    user.window().showBatch();
    auto& dialog = user.part<BatchDialog>();
    user.type(user.part<QLineEdit>("Batch list"), toQt((scratch_ / "list.txt").string()));
    user.type(user.part<QLineEdit>("Batch results"), toQt((scratch_ / "out").string()));
    user.click("Run what is left", &dialog);
    user.waitFor([&] { return !dialog.isBusy(); });
    const std::string text = user.part<FactsText>("Batch outcomes").toPlainText().toStdString();
    VERIFY_CONTAINS(text, "1 of 2 jobs is done");
    VERIFY_CONTAINS(text, "absent: ");
    QVERIFY(std::filesystem::exists(scratch_ / "out" / app::kIndexFile));
  }
};

TRIPTYCH_TEST(BatchDialogTest)

}  // namespace triptych::ui

#include "batch_dialog_test.moc"
