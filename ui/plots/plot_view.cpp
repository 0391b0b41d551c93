#include "ui/plots/plot_view.h"

#include <QBoxLayout>
#include <QComboBox>

#include "ui/plots/flight_plots.h"

namespace triptych::ui {

PlotView::PlotView(const Document& document, Selection& selection, QWidget* parent)
    : QWidget(parent),
      document_(document),
      selection_(selection),
      quantities_(new QComboBox),
      modes_(new QComboBox),
      grid_(new PlotGrid({quantities_, modes_})),
      refresh_(*this, [this] { showChoice(); }) {
  quantities_->addItems(stateNames() << "Innovations"
                                     << "Gimbal angles");
  modes_->addItems({"Uncertainty and error", "Value"});
  for (const auto& [choice, name] : {std::pair(quantities_, "Quantity"), std::pair(modes_, "What to plot of it")}) {
    choice->setObjectName(name);
    choice->setAccessibleName(name);
    connect(choice, &QComboBox::currentIndexChanged, this, [this] { refresh_.request(); });
  }
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins({});
  layout->addWidget(grid_);
  connect(&document, &Document::flightChanged, this, [this] { refresh_.request(); });
  connect(&selection, &Selection::timeChanged, this,
          [this] { grid_->setCursor(selection_.time() - document_.flight().start_t); });
  connect(grid_, &PlotGrid::pointedAt, this,
          [&](double seconds) { selection.setTime(document.flight().start_t + seconds); });
}

void PlotView::showChoice() {
  const OpenFlight& flight = document_.flight();
  const int state = quantities_->currentIndex();
  const bool is_state = state < stateNames().size();
  modes_->setEnabled(is_state);
  std::vector<Plot> plots = !is_state ? (state == stateNames().size() ? innovationPlots : gimbalPlots)(flight)
                                      : (modes_->currentIndex() == 0 ? errorPlots : valuePlots)(flight, state);
  const char* label = !plots.empty()        ? "seconds"
                      : !flight.has_results ? "Plots appear here after a run."
                      : is_state            ? "A flight with no IMU has no such state."
                                            : "The flight has none of these.";
  grid_->setCursor(selection_.time() - flight.start_t);
  grid_->setPlots(std::move(plots), label, 3);
}

}  // namespace triptych::ui
