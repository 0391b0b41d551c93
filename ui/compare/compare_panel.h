#pragma once

#include <QCheckBox>
#include <QComboBox>
#include <QListWidget>
#include <QSlider>

#include "ui/style/facts_text.h"
#include "ui/window/session.h"

namespace triptych::ui {

/// Keeps runs under names, and compares the mosaic with one of those or with another project's.
class ComparePanel : public QWidget {
  Q_OBJECT

 public:
  explicit ComparePanel(Session& session, QWidget* parent = nullptr);

 signals:
  /// The other mosaic is to show to the right of this share of the map's width.
  void swiped(double share);

 private:
  void listChoices();
  void choose(int index);
  void keep();
  void showComparison();

  Session& session_;
  QComboBox* choices_;
  QWidget* controls_;
  QSlider* swipe_;
  QCheckBox* flicker_;
  FactsText* facts_;
  QListWidget* changes_;
  QTimer flicker_timer_;
};

}  // namespace triptych::ui
