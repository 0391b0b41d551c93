#include "mosaic/image/map_set.h"

#include "mosaic/image/node_mesh.h"
#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

/// Its corners and the middles of its sides, as far as they are on Earth.
std::vector<nav::Geodetic> outlineOfSheet(const MapImage& image) {
  std::vector<nav::Geodetic> places;
  for (const double across : {0.0, 0.5, 1.0}) {
    for (const double down : {0.0, 0.5, 1.0}) {
      if (const auto place = image.placeOf({across * image.size().width, down * image.size().height}))
        places.push_back(*place);
    }
  }
  return places;
}

/// Fills the clear pixels of `drawn` from one picture. `places` are the mesh's nodes, and `pixel_m` is a pixel's side.
void drawSheet(const MapImage& image, const std::vector<nav::Geodetic>& places, double pixel_m, cv::Mat4b& drawn) {
  constexpr int kRim = 3;
  const NodeMesh mesh(drawn.size());
  cv::Mat2f sources(mesh.size, cv::Vec2f::all(NodeMesh::kNowhere));
  Eigen::AlignedBox2d box;
  for (int i = 0; i < mesh.size.area(); ++i) {
    const auto pixel = image.pixelOf(places[i]);
    if (!pixel || pixel->norm() > 1e8) continue;
    sources(mesh.nodeOf(i)) = cv::Vec2d(pixel->x(), pixel->y());
    box.extend(*pixel);
  }
  if (box.isEmpty()) return;
  const cv::Rect area = cv::Rect(cv::Point2d(box.min().x() - kRim, box.min().y() - kRim),
                                 cv::Point2d(box.max().x() + kRim, box.max().y() + kRim)) &
                        cv::Rect(cv::Point(), image.size());
  if (area.empty()) return;
  const auto reducedBy = [&](double factor) {
    return cv::Size(static_cast<int>(std::ceil(area.width / std::max(factor, 1.0))),
                    static_cast<int>(std::ceil(area.height / std::max(factor, 1.0))));
  };
  // GDAL's reduced read only subsamples, so this reads extra pixels and averages them.
  const double reduction = pixel_m / image.pixelSizeAt(places[places.size() / 2]);
  cv::Mat rgba;
  cv::resize(image.read(area, reducedBy(reduction / 3)), rgba, reducedBy(reduction), 0, 0, cv::INTER_AREA);
  for (cv::Vec2f& source : sources) {
    source = cv::Vec2d((double{source[0]} - area.x) * rgba.cols / area.width - 0.5,
                       (double{source[1]} - area.y) * rgba.rows / area.height - 0.5);
  }
  const cv::Mat from = NodeMesh::spread(sources, {{}, drawn.size()});
  cv::Mat colours;
  cv::Mat opaque;
  cv::Mat taken;
  cv::remap(rgba, colours, from, cv::noArray(), cv::INTER_CUBIC, cv::BORDER_REPLICATE);
  cv::extractChannel(rgba, opaque, 3);
  cv::remap(opaque.clone(), opaque, from, cv::noArray(), cv::INTER_NEAREST);
  cv::insertChannel(opaque, colours, 3);
  cv::extractChannel(drawn, taken, 3);
  colours.copyTo(drawn, opaque > taken);
}

}  // namespace

MapSet::MapSet(const std::vector<std::filesystem::path>& paths) {
  for (const std::filesystem::path& file : terrain::rastersAt(paths)) {
    const auto image = open_.get(sheets_.size(), [&] { return std::make_unique<MapImage>(file); });
    const Sheet& sheet = sheets_.emplace_back(Sheet{file, outlineOfSheet(**image)});
    if (sheet.outline.empty())
      throw InputError("not-georeferenced", file.string(), "its coordinates are of no place on Earth",
                       "Check its coordinate system");
    pixel_m_ = std::min(pixel_m_, (*image)->pixelSizeAt(sheet.outline[sheet.outline.size() / 2]));
  }
  const nav::WorldFrame first(sheets_.at(0).outline[sheets_[0].outline.size() / 2]);
  plan_ = nav::WorldFrame(first.fromPlan(extentOn(first).center()));
  boxes_ = boxesOn(plan_);
}

std::vector<std::filesystem::path> MapSet::files() const {
  std::vector<std::filesystem::path> all;
  for (const Sheet& sheet : sheets_) all.push_back(sheet.file);
  return all;
}

std::vector<Eigen::AlignedBox2d> MapSet::boxesOn(const nav::WorldFrame& plan) const {
  std::vector<Eigen::AlignedBox2d> boxes(sheets_.size());
  for (std::size_t i = 0; i < sheets_.size(); ++i) {
    for (const nav::Geodetic& place : sheets_[i].outline) boxes[i].extend(plan.toPlan(place));
  }
  return boxes;
}

Eigen::AlignedBox2d MapSet::extentOn(const nav::WorldFrame& plan) const {
  Eigen::AlignedBox2d extent;
  for (const Eigen::AlignedBox2d& box : boxesOn(plan)) extent.extend(box);
  return extent;
}

bool MapSet::covers(const nav::Geodetic& place) const {
  const Vector2d at = plan_.toPlan(place);
  // The far side of the Earth falls on a plan too.
  return plan_.toWorld(place).z() < nav::kEarthRadius &&
         std::ranges::any_of(boxes_, [&](const Eigen::AlignedBox2d& box) { return box.contains(at); });
}

cv::Mat4b MapSet::draw(const cv::Size& size, const PlaceOfPixel& place_of) const {
  const NodeMesh mesh(size);
  std::vector<nav::Geodetic> places;
  Eigen::AlignedBox2d area;
  for (int i = 0; i < mesh.size.area(); ++i) area.extend(plan_.toPlan(places.emplace_back(place_of(mesh.pixelOf(i)))));
  const double pixel_m = (plan_.toWorld(places[1]) - plan_.toWorld(places[0])).norm() / NodeMesh::kStep;
  cv::Mat4b drawn(size, cv::Vec4b());
  for (std::size_t i = 0; i < sheets_.size(); ++i) {
    if (boxes_[i].intersects(area))
      drawSheet(**open_.get(i, [&] { return std::make_unique<MapImage>(sheets_[i].file); }), places, pixel_m, drawn);
  }
  return drawn;
}

}  // namespace triptych::mosaic
