#pragma once

#include <QComboBox>
#include <QLineEdit>
#include <QListWidget>
#include <QWidget>

#include "ui/document/selection.h"

namespace triptych::ui {

class FactsText;

/// The project's marks, with the chosen one's name, note, colour and place.
class MarksPanel : public QWidget {
  Q_OBJECT

 public:
  MarksPanel(Document& document, Selection& selection, QWidget* parent = nullptr);

  /// Lets the user type the chosen mark's name.
  void startNaming();

 signals:
  void chipWanted(const QString& name);

 private:
  QLayout* makeButtons();
  void followFields();
  void list();
  void showChosen();
  void goTo(int index);

  Document& document_;
  Selection& selection_;
  QListWidget* list_;
  QWidget* editor_;
  QLineEdit* name_;
  QLineEdit* note_;
  QComboBox* colour_;
  FactsText* facts_;
};

}  // namespace triptych::ui
