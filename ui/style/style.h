#pragma once

#include <QColor>
#include <QIcon>
#include <QString>
#include <filesystem>

namespace triptych::ui {

/// One meaning, one colour, in every view.
namespace colours {
constexpr QColor kBackdrop(0x1d, 0x23, 0x2a);
constexpr QColor kLabel(0xe8, 0xed, 0xf2);
constexpr QColor kCorrected(0xff, 0xb0, 0x00);
constexpr QColor kInertial(0xff, 0x6b, 0x9d);
constexpr QColor kGnss(0x4c, 0xc9, 0xf0);
constexpr QColor kTruth(0xff, 0xff, 0xff);
constexpr QColor kUncertainty(0xb9, 0x9b, 0xff);
constexpr QColor kCursor(0x3d, 0xf5, 0xc0);
constexpr QColor kUnmatched(0xff, 0x5a, 0x4d);
constexpr QColor kWarningText(0xa8, 0x3c, 0x08);
constexpr QColor kQuietText(0x5f, 0x6b, 0x77);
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

/// Sets what must be set before a `QApplication` is made.
void prepareApplication();
/// Gives the application its look, once it exists.
void styleApplication();

}  // namespace triptych::ui
