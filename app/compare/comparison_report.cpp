#include "app/compare/comparison_report.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "app/files/findings_json.h"
#include "app/files/json.h"
#include "app/results/html.h"
#include "app/results/mosaic_figure.h"
#include "nav/geometry/place_text.h"

namespace triptych::app {
namespace {

constexpr std::size_t kMostShownChanges = 40;

cv::Mat colourPart(const cv::Mat4b& rgba, const cv::Rect& area, int longest_side) {
  cv::Mat rgb;
  cv::cvtColor(rgba(area), rgb, cv::COLOR_RGBA2RGB);
  const double scale = 1.0 * longest_side / std::max(area.width, area.height);
  cv::resize(rgb, rgb, cv::Size(std::max(cvRound(scale * area.width), 1), std::max(cvRound(scale * area.height), 1)), 0,
             0, scale < 1 ? cv::INTER_AREA : cv::INTER_CUBIC);
  return rgb;
}

std::string overviewOfChanges(const cv::Mat4b& second, const mosaic::ChangeMap& map) {
  const cv::Scalar ink(255, 60, 200);
  cv::Mat rgb = colourPart(second, {{}, second.size()}, 1400);
  for (std::size_t i = 0; i < std::min(map.changes.size(), kMostShownChanges); ++i) {
    const Vector2d at = map.changes[i].centre_px * rgb.cols / second.cols;
    cv::circle(rgb, cv::Point2d(at.x(), at.y()), 22, ink, 2, cv::LINE_AA);
    cv::putText(rgb, std::to_string(i + 1), cv::Point2d(at.x() + 26, at.y() + 8), cv::FONT_HERSHEY_SIMPLEX, 0.8, ink, 2,
                cv::LINE_AA);
  }
  return pictureFigure(rgb, ".jpg");
}

}  // namespace

std::string comparisonSummary(const Comparison& comparison) {
  Json changes = Json::array();
  for (const auto& [place, area_m2, strength] : comparison.changes)
    changes.push_back(
        {{"lat_deg", place.lat_deg}, {"lon_deg", place.lon_deg}, {"area_m2", area_m2}, {"strength", strength}});
  return toText({{"version", TRIPTYCH_VERSION},
                 {"first", comparison.names[0]},
                 {"second", comparison.names[1]},
                 {"gsd_m", comparison.gsd_m},
                 {"shift_n_m", comparison.shift_m.x()},
                 {"shift_e_m", comparison.shift_m.y()},
                 {"misfit_m", comparison.misfit_m},
                 {"matched_share", comparison.matched_share},
                 {"compared_m2", comparison.compared_m2},
                 {"changes", changes},
                 {"findings", toJson(comparison.findings)}});
}

std::string comparisonPage(const Comparison& comparison, const cv::Mat4b& first, const cv::Mat4b& second,
                           const mosaic::ChangeMap& map) {
  std::vector<HtmlRow> facts;
  for (const auto& [label, value] : factsOf(comparison)) facts.push_back({label, value});
  std::string changes;
  for (std::size_t i = 0; i < std::min(map.changes.size(), kMostShownChanges); ++i) {
    const Vector2d& centre = map.changes[i].centre_px;
    const int half = 30 + cvRound(std::sqrt(map.changes[i].pixels));
    const cv::Rect area = cv::Rect(cvRound(centre.x()) - half, cvRound(centre.y()) - half, 2 * half, 2 * half) &
                          cv::Rect({}, first.size());
    changes += fmt::format("<h3>{}: {:.0f} m² at {}</h3>{} {}\n", i + 1, comparison.changes[i].area_m2,
                           nav::placeText(comparison.changes[i].place, nav::Notation::kDegrees),
                           pictureFigure(colourPart(first, area, 260), ".jpg"),
                           pictureFigure(colourPart(second, area, 260), ".jpg"));
  }
  if (map.changes.size() > kMostShownChanges) changes += "<p>summary.json lists the rest.</p>";
  return htmlPage("Comparison", htmlSection("Result", htmlTable({}, facts)) +
                                    htmlSection("Assumed", htmlList(sentencesOf(comparison.findings.assumptions))) +
                                    htmlSection("Where", overviewOfChanges(second, map)) +
                                    htmlSection("Each change, in the first and in the second", changes));
}

}  // namespace triptych::app
