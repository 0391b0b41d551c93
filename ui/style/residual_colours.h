#pragma once

#include "nav/filter/update_record.h"
#include "nav/geometry/statistics.h"
#include "ui/style/style.h"

namespace triptych::ui {

/// The colour scale of one fix's residuals, on the map and in its panel: blue for negative, through white, to orange.
struct ResidualColours {
  explicit ResidualColours(const nav::UpdateRecord& fix) {
    std::vector<double> sizes{0};
    for (const nav::MapResidual& residual : fix.residuals) sizes.push_back(std::abs(residual.residual_m));
    const double most = std::max(nav::quantile(std::move(sizes), 0.95), 0.01);
    const double unit = std::pow(10, std::floor(std::log10(most)));
    full_m = unit * std::ceil(most / unit);
  }

  QColor operator()(double residual_m) const {
    const QColor end = residual_m < 0 ? colours::kPlotSigma : colours::kRejected;
    const auto share = static_cast<float>(std::min(std::abs(residual_m) / full_m, 1.0));
    return QColor::fromRgbF(std::lerp(1.0F, end.redF(), share), std::lerp(1.0F, end.greenF(), share),
                            std::lerp(1.0F, end.blueF(), share));
  }

  double full_m = 1;  ///< The residual at which the colour saturates.
};

}  // namespace triptych::ui
