#pragma once

#include <QStringList>

#include "ui/document/open_flight.h"
#include "ui/plots/plot_grid.h"

/// A flight's plots, against seconds from its start.
namespace triptych::ui {

/// The names of the state groups, each of three axes.
QStringList stateNames();
/// Empty for a state that the run did not estimate.
std::vector<Plot> valuePlots(const OpenFlight& flight, int state);
std::vector<Plot> errorPlots(const OpenFlight& flight, int state);
std::vector<Plot> gimbalPlots(const OpenFlight& flight);
std::vector<Plot> innovationPlots(const OpenFlight& flight);

}  // namespace triptych::ui
