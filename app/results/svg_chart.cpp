#include "app/results/svg_chart.h"

#include <fmt/core.h>

namespace triptych::app {
namespace {

constexpr double kWidth = 860;
constexpr double kLeft = 64;
constexpr double kTop = 30;

/// Round values within a range, about six of them.
std::vector<double> ticksOver(double from, double to) {
  const double decade = std::pow(10, std::floor(std::log10((to - from) / 6)));
  const double count = (to - from) / decade;
  const double step = decade * (count > 40 ? 10 : count > 16 ? 5 : count > 8 ? 2 : 1);
  std::vector<double> ticks;
  for (int i = 0; (std::ceil(from / step) + i) * step <= to; ++i)
    ticks.push_back((std::ceil(from / step) + i) * step + 0.0);
  return ticks;
}

Eigen::AlignedBox2d rangeOf(const Chart& chart, const Vector2d& size) {
  Eigen::AlignedBox2d box;
  for (const Series& series : chart.series) {
    for (const Vector2d& point : series.points) box.extend(point);
  }
  if (!chart.is_plan) box.extend(Vector2d(box.min().x(), 0));
  Vector2d span = 1.06 * box.sizes().cwiseMax(1e-3);
  if (chart.is_plan) span = size * span.cwiseQuotient(size).maxCoeff();
  return {box.center() - span / 2, box.center() + span / 2};
}

}  // namespace

std::string escapeHtml(std::string_view text) {
  std::string safe;
  for (const char c : text)
    safe +=
        std::string_view("&<>\"'").find(c) == std::string_view::npos ? std::string(1, c) : fmt::format("&#{};", int{c});
  return safe;
}

std::string svgLine(const Series& series) {
  constexpr std::size_t kMostPoints = 1500;
  std::string points;
  for (std::size_t i = 0; i < series.points.size(); i += series.points.size() / kMostPoints + 1)
    points += fmt::format("{:.1f},{:.1f} ", series.points[i].x(), series.points[i].y());
  return fmt::format(R"(<polyline points="{}" stroke="{}"/>)", points, series.colour);
}

std::string svgChart(const Chart& chart) {
  const Vector2d size(kWidth - kLeft - 16, chart.is_plan ? 420 : 220);
  const Eigen::AlignedBox2d range = rangeOf(chart, size);
  const auto place = [&](const Vector2d& point) {
    const Vector2d share = (point - range.min()).cwiseQuotient(range.sizes());
    return Vector2d(kLeft + share.x() * size.x(), kTop + (1 - share.y()) * size.y());
  };
  const auto label = [](double x, double y, const char* anchor, const std::string& text,
                        const std::string& colour = "") {
    return fmt::format(R"(<text x="{:.1f}" y="{:.1f}" text-anchor="{}" fill="{}">{}</text>)", x, y, anchor,
                       colour.empty() ? "currentColor" : colour, escapeHtml(text));
  };
  const double bottom = kTop + size.y();
  std::string svg = fmt::format(R"(<svg viewBox="0 0 {} {}" role="img">)", kWidth, bottom + 44);
  for (const double x : ticksOver(range.min().x(), range.max().x())) {
    const double at = place({x, 0}).x();
    svg += fmt::format(R"(<path d="M{:.1f} {}V{}"/>)", at, kTop, bottom) +
           label(at, bottom + 16, "middle", fmt::format("{:g}", x));
  }
  for (const double y : ticksOver(range.min().y(), range.max().y())) {
    const double at = place({0, y}).y();
    svg += fmt::format(R"(<path d="M{} {:.1f}h{}"/>)", kLeft, at, size.x()) +
           label(kLeft - 6, at + 4, "end", fmt::format("{:g}", y));
  }
  svg += label(kLeft + size.x() / 2, bottom + 36, "middle", chart.x_label) + label(kLeft, 18, "start", chart.y_label);
  double legend_x = kWidth - 80 * static_cast<double>(chart.series.size());
  for (Series series : chart.series) {
    std::ranges::transform(series.points, series.points.begin(), place);
    svg += svgLine(series) + label(legend_x, 18, "start", series.name, series.colour);
    legend_x += 80;
  }
  return svg + "</svg>";
}

}  // namespace triptych::app
