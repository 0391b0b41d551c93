#include <fmt/core.h>

#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/formats/word_lists.h"
#include "app/formats/words.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/recordings/recordings.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Each record's time and file. A blank line stands for a record that is missing.
std::vector<Frame> listedIn(const fs::path& sensor, const char* ending) {
  const fs::path file = sensor / "timestamps.txt";
  const std::string text = readText(file);
  std::vector<Frame> records;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    const std::string name = fmt::format("{}/data/{:010}{}", sensor.filename().string(), number++, ending);
    if (trimmed(line).empty()) continue;
    const std::optional<double> t = parseDateTime(line);
    if (!t) throw InputError("not-a-time", lineOf(file, number), "this is not a date and time", "Restore the file");
    records.push_back({*t, sensor.parent_path() / name, name});
  }
  return records;
}

/// A KITTI calibration file. It is shared by one day's drives, and usually lies beside their folders.
class Calibration {
 public:
  Calibration(const fs::path& drive, const char* name)
      : file_(fs::exists(drive / name) ? drive / name : fs::canonical(drive).parent_path() / name) {
    if (!fs::exists(file_))
      throw InputError("no-such-file", file_.string(), "there is no such file",
                       "Unpack the day's calibration beside its drives");
    values_ = parseKittiCalibration(readText(file_));
  }

  template <int Rows, int Columns>
  [[nodiscard]] Eigen::Matrix<double, Rows, Columns> matrix(const std::string& name) const {
    if (!values_.contains(name) || std::ssize(values_.at(name)) != Eigen::Index{Rows} * Columns)
      throw InputError("key-missing", file_.string(), phrase("it has no {} of {} numbers", name, Rows * Columns),
                       "Restore the file");
    return Eigen::Matrix<double, Columns, Rows>(values_.at(name).data()).transpose();
  }

  [[nodiscard]] nav::Pose pose(const std::string& suffix = "") const {
    return {Quaterniond(matrix<3, 3>("R" + suffix)).normalized(), matrix<3, 1>("T" + suffix)};
  }
  [[nodiscard]] std::string place() const { return file_.string(); }

 private:
  fs::path file_;
  KittiCalibration values_;
};

void takeCamera(const fs::path& drive, const std::string& suffix, bool is_rectified, Recording& recording) {
  const Calibration cameras(drive, "calib_cam_to_cam.txt");
  const Eigen::Vector2i size =
      cameras.matrix<2, 1>((is_rectified ? "S_rect" : "S") + suffix).cwiseMax(0).cwiseMin(1e6).cast<int>();
  const Matrix3d k = is_rectified ? Matrix3d(cameras.matrix<3, 4>("P_rect" + suffix).leftCols<3>())
                                  : cameras.matrix<3, 3>("K" + suffix);
  nav::Camera camera{size.x(), size.y(), k(0, 0), k(1, 1), k(0, 2), k(1, 2)};
  if (!is_rectified) std::ranges::copy(cameras.matrix<5, 1>("D" + suffix), camera.distortion.begin());
  checkCalibration(camera, cameras.place());
  recording.lenses = {{camera, camera}};
  const nav::Pose camera_from_first = is_rectified
                                          ? nav::Pose{Quaterniond(cameras.matrix<3, 3>("R_rect_00")).normalized(),
                                                      k.inverse() * cameras.matrix<3, 4>("P_rect" + suffix).col(3)}
                                          : cameras.pose(suffix);
  const nav::Pose camera_from_oxts = camera_from_first * Calibration(drive, "calib_velo_to_cam.txt").pose() *
                                     Calibration(drive, "calib_imu_to_velo.txt").pose();
  recording.imu_from_camera = nav::Pose{Quaterniond(0, 1, 0, 0)} * camera_from_oxts.inverse();
}

}  // namespace

bool isKitti(const fs::path& folder) {
  return fs::exists(folder / "oxts/timestamps.txt");
}

Flight readKitti(const fs::path& folder, const ImportJob& job) {
  Recording recording{folder / "oxts"};
  Streams& streams = recording.streams;
  Losses damaged;
  for (std::size_t number = 0; const Frame& record : listedIn(folder / "oxts", ".txt")) {
    if (++number; !fs::exists(record.file) || !addOxtsRecord(readText(record.file), record.t, streams))
      damaged.add(number);
  }
  damaged.report(streams.findings, recording.log, "as missing or damaged", "record");
  tidy(streams, recording.log);
  if (streams.imu.size() < 2)
    throw InputError("too-few-samples", recording.log.string(), "it has fewer than two records",
                     "Unpack the whole drive");
  for (const std::string suffix : {"_02", "_00", "_03", "_01"}) {
    if (!fs::exists(folder / ("image" + suffix)) || !recording.frames.empty()) continue;
    recording.frames = listedIn(folder / ("image" + suffix), ".png");
    // The synchronised drives, which have one OXTS record for each frame, are also the rectified ones.
    takeCamera(folder, suffix, streams.imu.size() < 2 * recording.frames.size(), recording);
    streams.findings.assume("one-camera-used", phrase("Only the camera image{} is used.", suffix));
  }
  std::ranges::stable_sort(recording.frames, {}, &Frame::t);
  return flightOf(std::move(recording), job.settings);
}

}  // namespace triptych::app
