#include "ui/style/style.h"

#include <QApplication>
#include <QPalette>
#include <QSurfaceFormat>
#include <clocale>

namespace triptych::ui {

void prepareApplication() {
  QSurfaceFormat format;  // What VTK needs.
  format.setVersion(3, 2);
  format.setProfile(QSurfaceFormat::CoreProfile);
  format.setDepthBufferSize(24);
  format.setSamples(0);
  QSurfaceFormat::setDefaultFormat(format);
  QApplication::setAttribute(Qt::AA_ShareOpenGLContexts);  // So that the 3D view survives being undocked.
  QApplication::setApplicationName("Triptych");
  QApplication::setApplicationVersion(TRIPTYCH_VERSION);
}

void styleApplication() {
  std::setlocale(LC_NUMERIC, "C");  // Qt has just taken the user's, which would change how libraries parse numbers.
  QApplication::setStyle("Fusion");
  QPalette palette(QColor(0xf4, 0xf5, 0xf7), QColor(0xf4, 0xf5, 0xf7));
  palette.setColor(QPalette::Highlight, QColor(0x2f, 0x7d, 0x6d));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::PlaceholderText, QColor(0x8a, 0x94, 0x9e));
  QApplication::setPalette(palette);
  QApplication::setWindowIcon(icon("triptych"));
}

}  // namespace triptych::ui
