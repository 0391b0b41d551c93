#pragma once

#include "ui/window/banner.h"

namespace triptych::ui {

class Session;

/// Asks the user to locate a project's missing files, and offers to run it again when its results are out of date.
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
