#include "ui/style/style.h"

#include <QAction>
#include <QApplication>
#include <QLabel>
#include <QPainter>
#include <QProxyStyle>
#include <QSettings>
#include <clocale>

#include "app/results/verdict.h"

namespace triptych::ui {
namespace {

/// Fusion lightens a disabled icon, which on a dark palette makes it brighter than an enabled one.
class FadingStyle : public QProxyStyle {
 public:
  FadingStyle() : QProxyStyle("Fusion") {}

  [[nodiscard]] QPixmap generatedIconPixmap(QIcon::Mode mode, const QPixmap& pixmap,
                                            const QStyleOption* option) const override {
    if (mode != QIcon::Disabled) return QProxyStyle::generatedIconPixmap(mode, pixmap, option);
    QPixmap faint = pixmap;
    faint.fill(Qt::transparent);
    QPainter painter(&faint);
    painter.setOpacity(0.35);
    painter.drawPixmap(0, 0, pixmap);
    return faint;
  }
};

void applyPalette(bool is_dark) {
  const auto pick = [is_dark](QRgb light, QRgb dark) { return QColor(is_dark ? dark : light); };
  QPalette palette(pick(0xf4f5f7, 0x363e47), pick(0xf4f5f7, 0x2b323a));
  palette.setColor(QPalette::Base, pick(0xffffff, 0x222830));
  palette.setColor(QPalette::AlternateBase, pick(0xe8ebee, 0x39424c));
  for (const auto role : {QPalette::WindowText, QPalette::Text, QPalette::ButtonText}) {
    palette.setColor(role, pick(0x1f2933, 0xe4e9ee));
    palette.setColor(QPalette::Disabled, role, pick(0xa0a8b0, 0x707b86));
  }
  palette.setColor(QPalette::Highlight, QColor(0x2f7d6d));
  palette.setColor(QPalette::HighlightedText, Qt::white);
  palette.setColor(QPalette::Link, pick(0x00629b, 0x6cc0f0));
  palette.setColor(roleOf(Tone::kQuiet), pick(0x66727e, 0x9ba6b1));
  palette.setColor(roleOf(Tone::kWarning), pick(0xa83c08, 0xffa36b));
  QApplication::setPalette(palette);
  // Fusion's dark outline would make an unticked box invisible.
  palette.setColor(QPalette::Base, pick(0xffffff, 0x56626e));
  QApplication::setPalette(palette, "QCheckBox");
}

}  // namespace

QString lengthText(double metres) {
  return toQt(app::lengthText(metres));
}

QLabel* makeLabel(const QString& text, Tone tone) {
  auto* label = new QLabel(text);
  label->setTextFormat(Qt::PlainText);
  label->setWordWrap(true);
  label->setForegroundRole(roleOf(tone));
  return label;
}

QPalette::ColorRole roleOf(Tone tone) {
  return tone == Tone::kWarning ? QPalette::BrightText
         : tone == Tone::kQuiet ? QPalette::PlaceholderText
                                : QPalette::WindowText;
}

QColor colourOf(Tone tone) {
  return QApplication::palette().color(roleOf(tone));
}

QAction* explain(QAction* action, const QString& text) {
  const QString keys = action->shortcut().toString(QKeySequence::NativeText);
  action->setToolTip(keys.isEmpty() ? text : text + " (" + keys + ")");
  action->setStatusTip(text);
  return action;
}

void prepareApplication() {
  QApplication::setOrganizationName("Triptych");
  QApplication::setApplicationName("Triptych");
  QApplication::setDesktopFileName("triptych");
  QApplication::setApplicationVersion(TRIPTYCH_VERSION);
}

void styleApplication() {
  // Qt has just set the user's locale, which would change how libraries parse numbers.
  std::setlocale(LC_NUMERIC, "C");
  const bool desktop_is_dark = isDark();
  QApplication::setStyle(new FadingStyle);
  applyPalette(QSettings().value("dark", desktop_is_dark).toBool());
  QApplication::setWindowIcon(icon("triptych"));
}

bool isDark() {
  return QApplication::palette().window().color().lightness() < 128;
}

void setDark(bool is_dark) {
  QSettings().setValue("dark", is_dark);
  applyPalette(is_dark);
}

}  // namespace triptych::ui
