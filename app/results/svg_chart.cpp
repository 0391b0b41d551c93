#include "app/results/svg_chart.h"

#include <span>

#include <fmt/core.h>

#include "app/results/html.h"

namespace triptych::app {
namespace {

constexpr double kLeft = 50;
constexpr double kTop = 30;

/// Round values within a range, about `count` of them.
std::vector<double> ticksOver(double from, double to, double count) {
  const double decade = std::pow(10, std::floor(std::log10((to - from) / count)));
  const double share = (to - from) / decade / count;
  const double step = decade * (share > 6.7 ? 10 : share > 2.7 ? 5 : share > 1.3 ? 2 : 1);
  std::vector<double> ticks;
  for (int i = 0; (std::ceil(from / step) + i) * step <= to; ++i)
    ticks.push_back((std::ceil(from / step) + i) * step + 0.0);
  return ticks;
}

/// The range and the ticks are base-10 logarithms. A short range gets ticks at 2 and 5 in each decade too.
std::vector<double> logarithmicTicksOver(double from, double to) {
  const int stride = static_cast<int>((to - from) / 7) + 1;
  std::vector<double> ticks;
  for (int power = static_cast<int>(std::floor(from)); power <= to; power += stride) {
    for (const double factor : {1, 2, 5}) {
      const double tick = power + std::log10(factor);
      if ((factor == 1 || to - from < 2.2) && tick >= from && tick <= to) ticks.push_back(tick);
    }
  }
  return ticks;
}

/// Converts the points to plotted values, dropping any that are not finite, and returns the axes' range.
Eigen::AlignedBox2d prepare(Chart& chart, const Vector2d& size) {
  Eigen::AlignedBox2d box;
  for (Series& series : chart.series) {
    for (Vector2d& point : series.points) point.y() = chart.is_logarithmic ? std::log10(point.y()) : point.y();
    std::erase_if(series.points, [](const Vector2d& point) { return !point.allFinite(); });
    if (series.may_leave_chart) continue;
    for (const Vector2d& point : series.points) box.extend(point);
  }
  if (box.isEmpty()) box.extend(Vector2d::Zero());
  if (std::ranges::any_of(chart.series, &Series::may_leave_chart)) box.min().y() -= 1;
  if (!chart.is_plan && !chart.is_logarithmic) box.extend(Vector2d(box.min().x(), 0));
  Vector2d span = 1.06 * box.sizes().cwiseMax(Vector2d(1e-3, chart.is_logarithmic ? 0.8 : 1e-3));
  if (chart.is_plan) span = size * span.cwiseQuotient(size).maxCoeff();
  return {box.center() - span / 2, box.center() + span / 2};
}

std::string label(double x, double y, const char* anchor, const std::string& text) {
  return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}">{}</text>)", x, y, anchor, escapeHtml(text));
}

}  // namespace

/// Thinning keeps the lowest and highest point of each stretch, so that spikes survive.
std::string svgLine(const Series& series, std::size_t most_points) {
  const std::vector<Vector2d>& all = series.points;
  const std::size_t stride = 2 * all.size() / most_points + 1;
  std::string points;
  for (std::size_t i = 0; i < all.size(); i += stride) {
    const std::span stretch(&all[i], std::min(stride, all.size() - i));
    const auto [low, high] = std::ranges::minmax_element(stretch, {}, [](const Vector2d& point) { return point.y(); });
    for (auto at = stretch.begin(); at != stretch.end(); ++at) {
      if (at == low || at == high) points += fmt::format("{:.1f},{:.1f} ", at->x(), at->y());
    }
  }
  return fmt::format(R"(<polyline points="{}" stroke="{}"{}/>)", points, series.colour,
                     series.is_dashed ? R"( stroke-dasharray="5 4")" : "");
}

std::string svgChart(Chart chart) {
  const double width = chart.is_small ? 290 : 860;
  const Vector2d size(width - kLeft - 16, chart.is_plan ? 420 : chart.is_small ? 130 : 220);
  const Eigen::AlignedBox2d range = prepare(chart, size);
  const auto place = [&](const Vector2d& point) {
    const Vector2d share = (point - range.min()).cwiseQuotient(range.sizes()).cwiseMax(0);
    return Vector2d(kLeft + share.x() * size.x(), kTop + (1 - share.y()) * size.y());
  };
  const double bottom = kTop + size.y();
  std::string svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img">)", width, bottom + 44);
  for (const double x : ticksOver(range.min().x(), range.max().x(), chart.is_small ? 3.5 : 6)) {
    const double at = place({x, 0}).x();
    svg += fmt::format(R"(<path d="M{:.1f} {}V{}"/>)", at, kTop, bottom) +
           label(at, bottom + 16, "middle", fmt::format("{:g}", x));
  }
  for (const double y : chart.is_logarithmic ? logarithmicTicksOver(range.min().y(), range.max().y())
                                             : ticksOver(range.min().y(), range.max().y(), 6)) {
    const double at = place({0, y}).y();
    svg += fmt::format(R"(<path d="M{} {:.1f}h{}"/>)", kLeft, at, size.x()) +
           label(kLeft - 6, at + 4, "end", fmt::format("{:g}", chart.is_logarithmic ? std::pow(10, y) : y));
  }
  svg += label(kLeft + size.x() / 2, bottom + 34, "middle", chart.x_label) + label(kLeft, 20, "start", chart.y_label);
  for (Series& series : chart.series) {
    std::ranges::transform(series.points, series.points.begin(), place);
    svg += svgLine(series, static_cast<std::size_t>(1.5 * width));
  }
  return (chart.is_small ? "" : htmlLegend(chart)) + svg + "</svg>";
}

std::string htmlLegend(const Chart& chart) {
  std::string html;
  for (const Series& series : chart.series) {
    if (series.name.empty()) continue;
    html += fmt::format(R"(<span><i style="border-top: 2px {} {}"></i>{}</span> )",
                        series.is_dashed ? "dashed" : "solid", series.colour, escapeHtml(series.name));
  }
  return R"(<p class="legend">)" + html + "</p>";
}

}  // namespace triptych::app
