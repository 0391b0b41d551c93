#include "app/geolocation/marked_pictures.h"

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

#include "app/geolocation/cursor_facts.h"
#include "app/log/log.h"
#include "app/results/html.h"
#include "app/results/mosaic_figure.h"
#include "app/results/verdict.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr int kNarrowestStrip = 420;

void writeOn(cv::Mat& rgb, const std::string& text, const cv::Point& at, const cv::Scalar& colour) {
  for (const auto& [ink, width] : {std::pair(cv::Scalar(), 3), {colour, 1}})
    cv::putText(rgb, text, at, cv::FONT_HERSHEY_SIMPLEX, 0.42, ink, width, cv::LINE_AA);
}

/// A point gets a ring, which leaves its own pixels clear.
void drawMark(cv::Mat& rgb, const Annotation& mark, const std::vector<Vector2d>& pixels, const std::string& label) {
  constexpr double kFarthest = 1e5;
  if (pixels.empty()) return;
  const unsigned long code = std::stoul(mark.colour.substr(1), nullptr, 16);
  const cv::Scalar colour(static_cast<uchar>(code >> 16U), static_cast<uchar>(code >> 8U), static_cast<uchar>(code));
  std::vector<cv::Point> corners;
  for (const Vector2d& pixel : pixels)
    corners.emplace_back(cvRound(std::clamp(pixel.x(), -kFarthest, kFarthest)),
                         cvRound(std::clamp(pixel.y(), -kFarthest, kFarthest)));
  corners.size() == 1 ? cv::circle(rgb, corners[0], 14, colour, 1, cv::LINE_AA)
                      : cv::polylines(rgb, corners, mark.shape == Annotation::Shape::kArea, colour, 1, cv::LINE_AA);
  writeOn(rgb, label, corners[0] + cv::Point(18, 4), colour);
}

cv::Mat overStrip(const cv::Mat& rgb, const Geolocator& locator, double t, const std::optional<Bearings>& bearings) {
  constexpr int kHeight = 44;
  constexpr double kLongestBar = 90;  // px
  const cv::Scalar ink = cv::Scalar::all(235);
  const int spare = std::max(kNarrowestStrip - rgb.cols, 0);
  cv::Mat all;
  cv::copyMakeBorder(rgb.clone(), all, 0, kHeight, spare / 2, spare - spare / 2, cv::BORDER_CONSTANT,
                     cv::Scalar::all(30));
  const FlightClock clock = locator.recording().clock();
  writeOn(all, fmt::format("{:.2f} s  {}", t - clock.start_t, clock.utcAt(t)), {6, rgb.rows + 17}, ink);
  if (!bearings) return all;
  writeOn(all, PlaceStyle().placeText(locator.world(), bearings->place), {6, rgb.rows + 36}, ink);
  const double length_m = roundStep(kLongestBar * bearings->metres_per_pixel);
  const cv::Point end(all.cols - 60, rgb.rows + 34);
  const cv::Point start = end - cv::Point(cvRound(length_m / bearings->metres_per_pixel), 0);
  cv::polylines(all, std::vector{start - cv::Point(0, 5), start, end, end - cv::Point(0, 5)}, false, ink);
  writeOn(all, fmt::format("{:g} m", length_m), {end.x - 46, rgb.rows + 22}, ink);
  const cv::Point middle(all.cols - 34, rgb.rows + kHeight / 2);
  const cv::Point arm(cvRound(15 * bearings->north.x()), cvRound(15 * bearings->north.y()));
  cv::arrowedLine(all, middle - arm, middle + arm, ink, 2, cv::LINE_AA, 0, 0.3);
  writeOn(all, "N", middle + cv::Point(19, 5), ink);
  return all;
}

}  // namespace

cv::Mat chipOf(const Geolocator& locator, const PlacedMark& placed) {
  constexpr int kLongestSide = 2000;
  if (!placed.moment) return {};
  const std::optional<FrameResult> view = locator.exactViewAt(*placed.moment);
  const std::vector<Vector2d> pixels = placed.pixelsIn(locator, *placed.moment, view);
  if (pixels.empty()) return {};
  cv::Mat picture = locator.pictureAt(*placed.moment);
  drawMark(picture, placed.mark, pixels, "");
  Eigen::AlignedBox2d box;
  for (const Vector2d& pixel : pixels) box.extend(pixel);
  const Eigen::Array2d whole(picture.cols, picture.rows);
  const Eigen::Array2d size =
      (1.3 * box.sizes().array()).max(Eigen::Array2d(kNarrowestStrip, 280)).min(kLongestSide).min(whole).floor();
  const Eigen::Array2i corner = (box.center().array() - size / 2).min(whole - size).max(0).cast<int>();
  std::optional<Bearings> bearings = view ? bearingsAt(locator, *view, pixels[0]) : std::nullopt;
  if (bearings && !placed.places.empty()) bearings->place = placed.places[0];
  return overStrip(picture(cv::Rect(corner.x(), corner.y(), cvRound(size.x()), cvRound(size.y()))), locator,
                   placed.moment->t, bearings);
}

cv::Mat overlaidPicture(const Geolocator& locator, const Moment& moment, const std::vector<PlacedMark>& marks) {
  cv::Mat picture = locator.pictureAt(moment);
  const std::optional<FrameResult> view = marks.empty() ? locator.viewAt(moment) : locator.exactViewAt(moment);
  for (const PlacedMark& placed : marks)
    drawMark(picture, placed.mark, placed.pixelsIn(locator, moment, view), placed.mark.name);
  cv::drawMarker(picture, {picture.cols / 2, picture.rows / 2}, cv::Scalar::all(235), cv::MARKER_CROSS, 14);
  return overStrip(picture, locator, moment.t, view ? bearingsAt(locator, *view, view->camera.centre()) : std::nullopt);
}

std::string marksSection(const Geolocator& locator, const std::vector<Annotation>& marks) {
  std::string html;
  for (const PlacedMark& placed : placeMarks(locator, marks)) {
    std::vector<HtmlRow> rows;
    if (!placed.mark.note.empty()) rows.push_back({"Note", placed.mark.note});
    for (const auto& [label, value] : factsOf(placed, locator)) rows.push_back({label, value});
    html += "<h3>" + escapeHtml(placed.mark.name) + "</h3>" + htmlTable({}, rows);
    try {
      if (const cv::Mat chip = chipOf(locator, placed); !chip.empty())
        html += "<p>" + pictureFigure(chip, ".png") + "</p>";
    } catch (const InputError& error) {
      logCause("A mark has no chip", error);
      html += "<p>Its picture cannot be read.</p>";
    }
  }
  return html;
}

std::string withMarks(std::string page, const std::string& section) {
  constexpr std::string_view kBegin = "<!-- marks -->";
  const std::size_t end = std::min(page.rfind("</body>"), page.size());
  const std::size_t begin = std::min(page.find(kBegin), end);
  return page.replace(begin, end - begin, section.empty() ? "" : std::string(kBegin) + htmlSection("Marks", section));
}

}  // namespace triptych::app
