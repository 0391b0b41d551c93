#pragma once

#include "ui/window/banner.h"

namespace triptych::ui {

class Session;

/// Asks for what a project cannot find, and offers to run it once edits have left its results behind.
class ProjectBanner : public Banner {
  Q_OBJECT

 public:
  explicit ProjectBanner(Session& session, QWidget* parent = nullptr);

 signals:
  void runWanted();

 private:
  void review();
  [[nodiscard]] bool askForMissing();

  Session& session_;
};

}  // namespace triptych::ui
