// Writes a COLMAP sparse model in both binary and text form. COLMAP prefers the binary form, and only that can hold
// every image name. The world frame is ENU at the flight's origin. The first pixel's centre is (0.5, 0.5).

#include <fmt/core.h>

#include "app/export/writers.h"
#include "app/files/text_file.h"
#include "app/project/frame_repository.h"
#include "app/settings/options.h"
#include "mosaic/global/mosaic_file.h"
#include "mosaic/matching/track_builder.h"
#include "nav/geometry/rays.h"

namespace triptych::app {
namespace {

/// Builds one file in both forms, which hold the same values in the same order except for counts and names.
class ModelFile {
 public:
  explicit ModelFile(std::size_t entries) { count(entries); }

  template <typename... Values>
  void add(Values... values) {
    (addBytes(values), ...);
    ((text_ += fmt::format("{} ", +values)), ...);
  }
  void addName(const std::string& name) {
    bytes_.append(name.c_str(), name.size() + 1);
    text_ += name + " ";
  }
  void addModel(const char* name, std::int32_t number) {
    addBytes(number);
    text_ += fmt::format("{} ", name);
  }
  void count(std::uint64_t entries) { addBytes(entries); }
  void endLine() {
    if (text_.ends_with(' ')) text_.pop_back();
    text_ += '\n';
  }
  void save(const fs::path& stem, const std::string& header) const {
    writeFile(stem.string() + ".bin", bytes_);
    writeFile(stem.string() + ".txt", "# " + header + "\n" + text_);
  }

 private:
  template <typename Value>
  void addBytes(Value value) {
    static_assert(std::endian::native == std::endian::little);
    bytes_.append(std::bit_cast<std::array<char, sizeof(Value)>>(value).data(), sizeof(Value));
  }

  std::string bytes_;
  std::string text_;
};

struct Point {
  Vector3d position;
  double error_px = 0;
  mosaic::KeypointTrack track;
};

std::map<int, mosaic::KeypointTrack> tracksOf(const ExportJob& job) {
  const Solution& solution = job.solution;
  const mosaic::PointEdits edits = parseSettings(job.project.settings).points;
  FrameRepository repository(job.project.resultsFolder());
  mosaic::TrackBuilder builder(mosaic::TrackBuilder::Meeting::kMerge);
  for (const PairResult& pair : solution.pairs) {
    builder.add(pair.first, pair.second, matchesOf(pair, solution, edits, repository));
    job.progress.throwIfCancelled();
  }
  return builder.tracks();
}

/// Rebuilds the feature tracks from the matches, as the results do not store them, and triangulates them. Keeps the
/// points whose reprojection residuals are small.
std::vector<Point> pointsOf(const ExportJob& job, const std::map<int, nav::Pose>& poses) {
  constexpr double kMostSigmas = 3;
  constexpr double kParallaxSigmas = 14;  // With less parallax, two rays give a range error above 10%.

  std::vector<Point> points;
  for (auto& [id, keypoints] : tracksOf(job)) {
    for (auto seen = keypoints.begin(); seen != keypoints.end();)
      seen = poses.contains(seen->first) ? std::next(seen) : keypoints.erase(seen);
    if (keypoints.size() < 2) continue;
    const auto posed = [&](int frame) { return job.solution.frames[frame].posed(); };
    std::vector<nav::Ray> rays;
    for (const auto& [frame, keypoint] : keypoints) rays.push_back(posed(frame).ray(keypoint.pixel()));
    const auto& [first_frame, first] = *keypoints.begin();
    const auto position = nav::intersectRays(rays, kParallaxSigmas * first.sigma_px / posed(first_frame).camera.fx);
    if (!position) continue;
    double squared_px = 0;
    double squared_sigmas = 0;
    for (const auto& [frame, keypoint] : keypoints) {
      const auto pixel = posed(frame).project(*position);
      const double residual_px = pixel ? (*pixel - keypoint.pixel()).norm() : INFINITY;
      squared_px += square(residual_px) / static_cast<double>(rays.size());
      squared_sigmas += square(residual_px / keypoint.sigma_px) / static_cast<double>(rays.size());
    }
    if (squared_sigmas < square(kMostSigmas)) points.push_back({*position, std::sqrt(squared_px), keypoints});
  }
  return points;
}

/// Returns each frame's camera number.
std::map<int, std::uint32_t> writeCameras(const fs::path& stem, const Solution& solution,
                                          const std::map<int, nav::Pose>& poses) {
  std::vector<nav::Camera> cameras;
  std::map<int, std::uint32_t> numbers;
  for (const auto& [frame, pose] : poses) {
    const nav::Camera& camera = solution.frames[frame].camera;
    numbers[frame] = std::ranges::find(cameras, camera) - cameras.begin() + 1;
    if (numbers[frame] > cameras.size()) cameras.push_back(camera);
  }
  ModelFile file(cameras.size());
  std::uint32_t number = 0;
  for (const auto& [width, height, fx, fy, cx, cy, k, model] : cameras) {
    file.add(++number);
    model == nav::LensModel::Kind::kEquidistant ? file.addModel("OPENCV_FISHEYE", 5)
    : k[4] == 0                                 ? file.addModel("OPENCV", 4)
                                                : file.addModel("FULL_OPENCV", 6);
    file.add(std::uint64_t(width), std::uint64_t(height), fx, fy, cx + 0.5, cy + 0.5, k[0], k[1], k[2], k[3]);
    if (k[4] != 0) file.add(k[4], 0.0, 0.0, 0.0);
    file.endLine();
  }
  file.save(stem, "Camera, model, width, height, parameters");
  return numbers;
}

/// Each point's colour in the orthomosaic, or grey outside it.
std::vector<cv::Vec4b> coloursOf(const ExportJob& job, const std::vector<Point>& points) {
  std::vector<cv::Vec4b> colours(points.size(), cv::Vec4b::all(128));
  if (!fs::exists(mosaicFileOf(job.project))) return colours;
  const mosaic::MosaicReader reader(mosaicFileOf(job.project));
  const cv::Mat4b rgba = reader.overview(3000);
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vector2d pixel =
        reader.grid().pixelOf(job.solution.world.toGeodetic(points[i].position)).value_or(Vector2d(-9, -9));
    const cv::Point at(cv::Point2d(pixel.x(), pixel.y()) * (1.0 * rgba.cols / reader.grid().width));
    if (cv::Rect({}, rgba.size()).contains(at) && rgba(at)[3] > 0) colours[i] = rgba(at);
  }
  return colours;
}

using Sightings = std::map<int, std::vector<std::pair<Vector2d, std::uint64_t>>>;  ///< By frame: pixel and point id.

Sightings writePoints(const fs::path& stem, const ExportJob& job, const std::vector<Point>& points) {
  const std::vector<cv::Vec4b> colours = coloursOf(job, points);
  Sightings sightings;
  ModelFile file(points.size());
  for (std::uint64_t i = 0; i < points.size(); ++i) {
    const Vector3d enu = enuFromNed() * points[i].position;
    file.add(i + 1, enu.x(), enu.y(), enu.z(), colours[i][0], colours[i][1], colours[i][2], points[i].error_px);
    file.count(points[i].track.size());
    for (const auto& [frame, keypoint] : points[i].track) {
      file.add(std::uint32_t(frame + 1), std::uint32_t(sightings[frame].size()));
      sightings[frame].emplace_back(keypoint.pixel(), i + 1);
    }
    file.endLine();
  }
  const nav::Geodetic& origin = job.solution.world.origin();
  file.save(stem, fmt::format("Point, position, colour, error, track. East, north and up from {:.9f}, {:.9f}, {:.4f} m",
                              origin.lat_deg, origin.lon_deg, origin.height_m));
  return sightings;
}

}  // namespace

void writeColmap(const ExportJob& job) {
  const fs::path folder = job.file.parent_path();
  std::map<int, nav::Pose> poses;
  for (int i = 0; i < std::ssize(job.solution.frames); ++i) {
    const FrameResult& frame = job.solution.frames[i];
    if (frame.status != FrameStatus::kRejected) poses[i] = *frame.world_from_camera;
  }
  const std::vector<Point> points = pointsOf(job, poses);
  if (points.empty())
    job.findings.warn("no-tie-points", "The model has cameras but no points, as the run matched no frames.");
  const std::map<int, std::uint32_t> cameras = writeCameras(folder / "cameras", job.solution, poses);
  Sightings sightings = writePoints(folder / "points3D", job, points);

  ModelFile images(poses.size());
  for (const auto& [frame, pose] : poses) {
    const auto [turn, shift] = (nav::Pose{enuFromNed()} * pose).inverse();
    images.add(std::uint32_t(frame + 1), turn.w(), turn.x(), turn.y(), turn.z(), shift.x(), shift.y(), shift.z(),
               cameras.at(frame));
    images.addName(job.solution.frames[frame].name);
    images.endLine();
    images.count(sightings[frame].size());
    for (const auto& [pixel, point] : sightings[frame]) images.add(pixel.x() + 0.5, pixel.y() + 0.5, point);
    images.endLine();
  }
  std::vector<std::string> spaced;
  for (const auto& [frame, pose] : poses) {
    if (job.solution.frames[frame].name.find_first_of(" \n") != std::string::npos)
      spaced.push_back(job.solution.frames[frame].name);
  }
  if (!spaced.empty())
    job.findings.warn("name-not-storable",
                      phrase("COLMAP cuts a name in images.txt at its first space, as for {}. Keep the .bin files, "
                             "which it prefers, and which hold the names whole.",
                             listOf(spaced, 3)));
  images.save(folder / "images", "Image, rotation, translation, camera, name; then its pixels and their points");
}

}  // namespace triptych::app
