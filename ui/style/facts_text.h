#pragma once

#include <QTextBrowser>

#include "app/flight/description.h"
#include "ui/style/style.h"

namespace triptych::ui {

/// Shows titled tables of facts and lists of sentences. Their text is escaped, never interpreted as HTML.
class FactsText : public QTextBrowser {
 public:
  struct Section {
    QString title;
    std::vector<app::Fact> facts;
    std::vector<std::string> sentences;  ///< The options of `run` that they name become links to their fields.
    Tone tone = Tone::kPlain;
  };

  explicit FactsText(const QString& name, QWidget* parent = nullptr);
  /// Empty ones are left out.
  void setSections(std::vector<Section> sections);

 protected:
  void changeEvent(QEvent* event) override;

 private:
  void render();

  std::vector<Section> sections_;
};

/// The label of the field that stands for an option of `run`, or else the option itself.
QString labelOf(const QString& option);
/// A message with each option's name replaced by its field's label.
QString withLabels(const QString& message);

}  // namespace triptych::ui
