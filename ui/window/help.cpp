#include "ui/window/help.h"

#include <QBoxLayout>
#include <QCoreApplication>
#include <QDialog>
#include <QDir>
#include <QMenuBar>

#include "ui/style/facts_text.h"

namespace triptych::ui {
namespace {

void showInDialog(QWidget* content, const QSize& size, QWidget& parent) {
  auto* dialog = new QDialog(&parent);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle(content->objectName());
  auto* layout = new QVBoxLayout(dialog);
  layout->setContentsMargins({});
  layout->addWidget(content);
  dialog->resize(size.boundedTo(parent.size()));
  dialog->show();
}

/// Fits the pictures to the page.
class ManualBrowser : public QTextBrowser {
 public:
  QVariant loadResource(int type, const QUrl& name) override {
    QVariant resource = QTextBrowser::loadResource(type, name);
    if (type != QTextDocument::ImageResource) return resource;
    const QImage picture = QImage::fromData(resource.toByteArray());
    return picture.width() > kPictureWidth ? picture.scaledToWidth(kPictureWidth, Qt::SmoothTransformation) : picture;
  }

  static constexpr int kPictureWidth = 860;
};

}  // namespace

void showManual(QWidget& parent) {
  auto* browser = new ManualBrowser;
  browser->setObjectName("Manual");
  browser->setOpenExternalLinks(true);
  browser->document()->setDocumentMargin(16);
  browser->setSource(QUrl::fromLocalFile(
      QDir(QCoreApplication::applicationDirPath() + "/../share/doc/triptych/docs").canonicalPath() + "/window.md"));
  showInDialog(browser, {ManualBrowser::kPictureWidth + 60, 800}, parent);
}

void showKeys(QMainWindow& window) {
  std::vector<app::Fact> keys;
  for (const QAction* menu : window.menuBar()->actions()) {
    for (const QAction* action : menu->menu()->actions()) {
      if (!action->shortcut().isEmpty())
        keys.emplace_back(action->shortcut().toString(QKeySequence::NativeText).toStdString(),
                          action->statusTip().toStdString());
    }
  }
  auto* text = new FactsText("Keys and mouse");
  text->setSections({{"Mouse",
                      {{"Any view", "Scroll to zoom, and double-click to fit"},
                       {"Map, video, frames", "Drag to pan"},
                       {"Video", "The left and right arrows step by one frame"},
                       {"3D", "Drag to orbit, right-drag to pan, and click a camera to pick its frame"},
                       {"Plots", "Drag to move the time cursor, and right-drag to pan"}}},
                     {"Keys", keys}});
  showInDialog(text, {620, 620}, window);
}

}  // namespace triptych::ui
