#include "ui/panels/fix_panel.h"

#include <QBoxLayout>
#include <QHeaderView>
#include <QLabel>
#include <QToolButton>
#include <QTreeWidget>

#include "ui/panels/residual_view.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

QString figure(double value) {
  return std::abs(value) >= 100 ? QString::number(value, 'f', 0) : QString::number(value, 'g', 3);
}

QString outcomeOf(const nav::UpdateRecord& fix, double start_t) {
  QString text =
      QString("The %1 fix at %2 s was ")
          .arg(fix.is_by_hand ? "analyst's" : toQt(nameOf(fix.kind)), QString::number(fix.t - start_t, 'f', 1));
  if (!fix.accepted) return text + "refused: " + toQt(fix.reason) + ".";
  double squares = 0;
  for (const nav::MapResidual& residual : fix.residuals)
    squares += square(residual.residual_m) / static_cast<double>(fix.residuals.size());
  return text + QString("accepted. It moved the position %1. Its %2 points miss by %3 RMS.")
                    .arg(lengthText(fix.innovation_m.value_or(0)), QString::number(fix.residuals.size()),
                         lengthText(std::sqrt(squares)));
}

}  // namespace

FixPanel::FixPanel(const Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      outcome_(makeLabel()),
      gates_(new QTreeWidget),
      residuals_(new ResidualView(document, selection)) {
  outcome_->setObjectName("The fix's outcome");
  gates_->setObjectName("Gates");
  gates_->setAccessibleName(gates_->objectName());
  gates_->setHeaderLabels({"Gate", "Value", "Limit"});
  gates_->setRootIsDecorated(false);
  gates_->header()->setStretchLastSection(false);
  gates_->header()->setSectionResizeMode(QHeaderView::ResizeToContents);
  gates_->header()->setSectionResizeMode(0, QHeaderView::Stretch);
  auto* top = new QHBoxLayout;
  top->addWidget(outcome_, 1);
  for (const int by : {-1, 1}) {
    auto* button = new QToolButton;
    button->setArrowType(by < 0 ? Qt::LeftArrow : Qt::RightArrow);
    button->setObjectName(by < 0 ? "The fix before" : "The next fix");
    button->setAccessibleName(button->objectName());
    button->setToolTip(button->objectName());
    connect(button, &QToolButton::clicked, this, [this, by] { step(by); });
    top->addWidget(button);
  }
  auto* details = new QHBoxLayout;
  details->addWidget(gates_, 2);
  details->addWidget(residuals_, 1);
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(4, 2, 2, 0);
  layout->addLayout(top);
  layout->addLayout(details, 1);
  connect(&document, &Document::flightChanged, this, &FixPanel::showFix);
  connect(&selection, &Selection::timeChanged, this, [this] {
    if (selection_.fix() != shown_) showFix();
  });
}

void FixPanel::step(int by) {
  const auto& fixes = document_.flight().fixes;
  const auto index = std::ranges::find(fixes, shown_) - fixes.begin() + by;
  if (index >= 0 && index < std::ssize(fixes)) selection_.setFix(*fixes[index]);
}

void FixPanel::showFix() {
  shown_ = selection_.fix();
  gates_->clear();
  residuals_->update();
  const bool is_refused = shown_ != nullptr && !shown_->accepted;
  outcome_->setForegroundRole(roleOf(shown_ == nullptr ? Tone::kQuiet : is_refused ? Tone::kWarning : Tone::kPlain));
  if (shown_ == nullptr)
    return outcome_->setText("Fixes against a terrain model or a basemap appear here after a run.");
  outcome_->setText(outcomeOf(*shown_, document_.flight().start_t));
  for (const nav::Gate& gate : shown_->gates) {
    const QString bound = gate.bound == nav::Gate::Bound::kAtMost ? "≤ " : "≥ ";
    auto* item = new QTreeWidgetItem(
        gates_, {(gate.passes() ? "✓ " : "✗ ") + toQt(gate.name), figure(gate.value), bound + figure(gate.limit)});
    item->setToolTip(0, Qt::convertFromPlainText(toQt(gate.name)));
    for (int column = 0; column < gates_->columnCount() && !gate.passes(); ++column)
      item->setForeground(column, colourOf(Tone::kWarning));
  }
}

}  // namespace triptych::ui
