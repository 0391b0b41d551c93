#include "tests/ui/driver.h"

#include <QCheckBox>
#include <QComboBox>
#include <QFileDialog>
#include <QLineEdit>
#include <QMimeData>
#include <QScrollArea>
#include <QSettings>
#include <QTabBar>
#include <QTreeWidget>

#include "ui/map/map_view.h"
#include "ui/panels/timeline.h"
#include "ui/style/style.h"
#include "ui/video/video_view.h"
#include "ui/window/banner.h"

namespace triptych::test {

Driver::Driver(const QSize& size) {
  window_.resize(size);
  window_.show();
  if (!QTest::qWaitForWindowExposed(&window_)) throw std::runtime_error("The window did not show");
}

void Driver::waitFor(const std::function<bool()>& is_done) {
  QEventLoop loop;
  QTimer poll;
  QObject::connect(&poll, &QTimer::timeout, &loop, [&] { is_done() ? loop.quit() : void(); });
  QTimer::singleShot(280'000, &loop, [&] { loop.exit(1); });
  poll.start(5);
  if (loop.exec() != 0) throw std::runtime_error("The window never got there");
}

// One load's end leads to the next through a painting, so a single idle moment proves nothing.
void Driver::settle() {
  waitFor([idle_polls = 0]() mutable { return (idle_polls = ui::MainWindow::isIdle() ? idle_polls + 1 : 0) >= 6; });
}

std::string Driver::banner() {
  return part<ui::Banner>("Job banner").message().toStdString();
}

void Driver::press(const char* keys) {
  window_.activateWindow();  // With no window manager, nothing gives it the keys back after a dialog.
  if (!QTest::qWaitForWindowActive(&window_)) throw std::runtime_error("The window takes no keys");
  QTest::keySequence(window_.focusWidget() != nullptr ? window_.focusWidget() : &window_, QKeySequence(keys));
}

void Driver::click(const QString& text, QWidget* parent) {
  for (QScrollArea* area : window_.findChildren<QScrollArea*>()) {
    for (QAbstractButton* button : area->findChildren<QAbstractButton*>()) {
      if (button->text() == text) area->ensureWidgetVisible(button);
    }
  }
  for (QWidget* widget : (parent != nullptr ? parent : &window_)->findChildren<QWidget*>()) {
    if (widget->visibleRegion().isEmpty()) continue;
    if (auto* button = qobject_cast<QAbstractButton*>(widget);
        button != nullptr && button->text().remove('&') == text) {
      if (!button->isEnabled()) throw std::runtime_error("The button is disabled: " + text.toStdString());
      return QTest::mouseClick(button, Qt::LeftButton, {}, {8, button->height() / 2});
    }
    auto* tabs = qobject_cast<QTabBar*>(widget);
    for (int i = 0; tabs != nullptr && i < tabs->count(); ++i) {
      if (tabs->tabText(i) == text) return QTest::mouseClick(tabs, Qt::LeftButton, {}, tabs->tabRect(i).center());
    }
  }
  throw std::runtime_error("Nothing in view says " + text.toStdString());
}

void Driver::drop(const std::vector<std::filesystem::path>& paths) {
  QList<QUrl> urls;
  for (const std::filesystem::path& path : paths) urls << QUrl::fromLocalFile(ui::toQt(path));
  QMimeData data;
  data.setUrls(urls);
  QDragEnterEvent enter({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QDropEvent release({50, 50}, Qt::CopyAction, &data, Qt::LeftButton, {});
  QCoreApplication::sendEvent(&window_, &enter);
  QCoreApplication::sendEvent(&window_, &release);
}

void Driver::scroll(QWidget& widget, const QPointF& at, int notches) {
  QWheelEvent event(at, widget.mapToGlobal(at), {}, {0, 120 * notches}, Qt::NoButton, {}, Qt::NoScrollPhase, false);
  QCoreApplication::sendEvent(&widget, &event);
}

void Driver::type(QWidget& field, const QString& text) {
  field.setFocus();
  QTest::keySequence(&field, QKeySequence::SelectAll);
  text.isEmpty() ? QTest::keyClick(&field, Qt::Key_Delete) : QTest::keyClicks(&field, text);
}

void Driver::choose(const QString& list, const QString& entry, QWidget* parent) {
  auto& box = part<QComboBox>(list, parent);
  const int index = box.findText(entry, Qt::MatchStartsWith);
  if (index < 0) throw std::runtime_error("The list has no " + entry.toStdString());
  for (int step = 0; step < box.count() && box.currentIndex() != index; ++step)
    QTest::keyClick(&box, box.currentIndex() < index ? Qt::Key_Down : Qt::Key_Up);
}

void Driver::whenAsked(std::function<void(QWidget& dialog)> act) {
  auto* poll = new QTimer(&window_);
  QObject::connect(poll, &QTimer::timeout, &window_, [poll, answer = std::move(act)] {
    if (QApplication::activeModalWidget() == nullptr) return;
    poll->stop();
    answer(*QApplication::activeModalWidget());
  });
  poll->start(10);
}

void Driver::answerWithFile(const std::filesystem::path& path) {
  whenAsked([this, path](QWidget& dialog) {
    part<QLineEdit>("fileNameEdit", &dialog).setText(ui::toQt(path));
    static_cast<QDialog&>(dialog).accept();
  });
}

void Driver::clickMap(const nav::Geodetic& place) {
  const QPointF plan = ui::planPoint(flight().solution().world, place);
  QTest::mouseClick(&window_.map(), Qt::LeftButton, {}, window_.map().viewport().screenFromPlan().map(plan).toPoint());
}

void Driver::clickTimeline(double t) {
  auto& timeline = part<ui::Timeline>();
  QTest::mouseClick(&timeline, Qt::LeftButton, {}, QPointF(timeline.xOf(t), 10).toPoint());
}

void Driver::clickPixel(const Vector2d& pixel) {
  auto& video = part<ui::VideoView>();
  QTest::mouseClick(&video, Qt::LeftButton, {}, video.frame().onScreen({pixel}).front().toPoint());
}

void Driver::markPixel(const Vector2d& pixel, const QString& name) {
  press("Ctrl+K");
  clickPixel(pixel);
  press("Return");
  QTest::keyClicks(window_.focusWidget(), name);
  press("Return");
  settle();
}

void Driver::plotChannel(const QString& name) {
  type(part<QLineEdit>("Search the channels"), name);
  auto& tree = part<QTreeWidget>("Channels");
  QTreeWidgetItemIterator item(&tree, QTreeWidgetItemIterator::NotHidden);
  while (*item != nullptr && (*item)->data(0, Qt::UserRole) != name) ++item;
  if (*item == nullptr) throw std::runtime_error("The log has no " + name.toStdString());
  tree.setCurrentItem(*item);
  QTest::keyClick(&tree, Qt::Key_Space);
  settle();
}

DrivenApplication::DrivenApplication(int& argc, char** argv) {
  ui::prepareApplication();
  application_.emplace(argc, argv);
  ui::styleApplication();
  useHome(home_.path());
}

void useHome(const std::filesystem::path& folder) {
  qputenv("HOME", folder.c_str());
  qunsetenv("XDG_CONFIG_HOME");
  QSettings::setPath(QSettings::NativeFormat, QSettings::UserScope, ui::toQt(folder / ".config"));
  ui::setDark(false);
}

}  // namespace triptych::test
