#include <QApplication>

#include "tests/support/test.h"
#include "ui/style/style.h"

/// Libraries stay loaded: the leak sanitizer would count what Mesa's driver holds as lost once that had gone.
extern "C" int dlclose(void* /*library*/) noexcept {
  return 0;
}

int main(int argc, char** argv) {
  qputenv("QT_QPA_PLATFORM", "xcb");  // Xvfb's display, even on a Wayland desktop.
  triptych::ui::prepareApplication();
  const QApplication application(argc, argv);
  triptych::ui::styleApplication();
  return triptych::test::runTests(QApplication::arguments());
}
