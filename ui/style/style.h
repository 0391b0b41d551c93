#pragma once

#include <QColor>
#include <QIcon>
#include <QPalette>
#include <filesystem>

class QAction;
class QLabel;

namespace triptych::ui {

/// Each colour has one meaning in every view. The hues are from the Okabe-Ito palette, which colour-blind users can
/// tell apart, and the most similar ones also differ in line or shape.
namespace colours {
constexpr QColor kBackdrop(0x1d, 0x23, 0x2a);  ///< Behind imagery, in either palette.
constexpr QColor kLabel(0xe8, 0xed, 0xf2);
constexpr QColor kCorrected(0xf5, 0xa8, 0x00);
constexpr QColor kFiltered(0x00, 0x72, 0xb2);
constexpr QColor kInertial(0xe0, 0x85, 0xb8);
constexpr QColor kGnss(0x56, 0xb4, 0xe9);
constexpr QColor kTruth(0xff, 0xff, 0xff);
constexpr QColor kBefore(0x98, 0xa2, 0xad);
constexpr QColor kUncertainty(0x8f, 0xa8, 0xff);
constexpr QColor kLoop(0xf0, 0xe4, 0x42);
constexpr QColor kLink(0xff, 0xf3, 0xd6);
constexpr QColor kFix(0x00, 0xb0, 0x80);
constexpr QColor kCursor(0x3d, 0xf5, 0xc0);
constexpr QColor kOwnLayer(0xd8, 0xc4, 0xff);
constexpr QColor kChange(0xff, 0x3c, 0xc8);
constexpr QColor kRejected(0xf0, 0x5a, 0x1e);
// These two are legible on both light and dark plots.
constexpr QColor kPlotSigma(0x2b, 0x8c, 0xd0);
constexpr QColor kPlotValue(0xe0, 0x86, 0x00);
}  // namespace colours

inline QColor faded(QColor colour, int alpha) {
  colour.setAlpha(alpha);
  return colour;
}

inline QIcon icon(const QString& name) {
  return QIcon(":/icons/" + name + ".svg");
}

inline QString toQt(const std::string& text) {
  return QString::fromStdString(text);
}

inline std::filesystem::path toPath(const QString& text) {
  return text.toStdString();
}

/// "12.3 m" or "1.23 km".
QString lengthText(double metres);

enum class Tone { kPlain, kQuiet, kWarning };
/// A label that wraps, and never interprets its text as HTML.
QLabel* makeLabel(const QString& text = {}, Tone tone = Tone::kPlain);
QPalette::ColorRole roleOf(Tone tone);
QColor colourOf(Tone tone);
/// Gives an action its tooltip and its line in the status bar, with its shortcut.
QAction* explain(QAction* action, const QString& text);

/// Sets what must be set before a `QApplication` is made.
void prepareApplication();
/// Gives the application its look, once it exists.
void styleApplication();
bool isDark();
/// The choice is remembered.
void setDark(bool is_dark);

}  // namespace triptych::ui
