#pragma once

#include <filesystem>
#include <map>

#include "app/files/account.h"
#include "app/flight/flight_clock.h"
#include "app/formats/log_contents.h"
#include "nav/filter/trajectory.h"
#include "nav/job/findings.h"
#include "nav/sensors/gimbal.h"
#include "nav/sensors/gnss_fix.h"
#include "nav/sensors/initial_state.h"
#include "nav/sensors/readings.h"
#include "nav/sensors/rig.h"
#include "terrain/reference/heights.h"

namespace triptych::app {

namespace fs = std::filesystem;

/// The recorded pose of one frame's camera, used when there is no IMU. Angles are in radians.
struct Telemetry {
  std::optional<nav::Geodetic> position;
  double sigma_h_m = 1.5;
  double sigma_v_m = 2;
  std::optional<double> height_above_take_off_m;
  std::optional<double> height_above_target_m;  ///< Above the ground point given as the frame centre.
  Quaterniond ned_from_camera = nav::panTiltRotation(0, 0);
  double sigma_tilt = radians(12);
  std::optional<double> sigma_heading;  ///< Nothing if the heading is a guess.
  bool is_ranged = false;               ///< Whether a laser measured the height above the target.
  bool is_from_initial = false;         ///< Whether it is derived from the initial state rather than measured.
  bool is_tilt_guessed = false;         ///< Whether only the heading is recorded.

  std::optional<Vector3d> from_antenna_ned;  ///< The camera's place from the antenna's, if the frame records it (m).
  std::optional<Quaterniond> ned_from_body;  ///< The aircraft's own attitude, if that is recorded too.

  [[nodiscard]] bool hasAttitude() const { return sigma_heading && !is_tilt_guessed; }
  [[nodiscard]] std::optional<double> heightAboveGround() const {
    return height_above_target_m ? height_above_target_m : height_above_take_off_m;
  }
};

struct Frame {
  double t = 0;
  fs::path file;
  std::string name;  ///< Its path within the flight.
  int lens = 0;
  Quaterniond body_from_camera = nav::panTiltRotation(0, 0);
  Telemetry telemetry;
  int sortie = 0;
  std::string
      kind;  ///< Of its sensor, in small letters and digits, such as "thermal" or "nir". Empty for an ordinary camera.
  int capture = -1;  ///< Shared by the frames that the sensors of a rig took together.
  /// Whether it takes no part in navigation, and is placed on the frame that leads its capture.
  bool is_follower = false;
};

struct VideoSource {
  std::map<double, fs::path> files;  ///< By the time of each one's first frame, from the first one's.
  double start_t = 0;                ///< Of its first frame, on the flight's clock.
  std::vector<Frame> frames;         ///< All of them, with only their times and their telemetry.
};

struct TerrainSource {
  fs::path file;
  std::optional<terrain::HeightDatum> datum;
  std::optional<double> sigma_m;
  std::string declared_at;  ///< The file and line that name it.
};

/// The flying height assumed when the recording gives none (m).
constexpr double kDefaultFlyingHeight = 100;

enum class StartSource { kInitialState, kGnss, kRest, kImages, kNone };

/// A recording, whatever its format. Samples, fixes and frames are each in order of time, on one clock.
struct Flight : nav::Readings {
  std::string name;
  std::string format;  ///< The format's name, for display.
  fs::path source;

  std::vector<nav::Lens> lenses;
  std::vector<Frame> frames;
  std::size_t recorded_frames = 0;  ///< In a video or a bag, of which `frames` may be the keyframes.
  std::optional<VideoSource> video;
  bool is_photo_folder = false;          ///< Photos with no table of poses, to which a log can be added.
  bool takes_whole_calibration = false;  ///< Whether extrinsics and time offset also come from a calibration file.
  std::vector<nav::Mount> mounts = std::vector<nav::Mount>(1);  ///< One for each camera of the rig.
  /// Whether the camera may not be rigidly attached to the IMU. The frames then carry telemetry too, as a fallback.
  bool imu_is_optional = false;
  bool mount_is_assumed = false;
  std::optional<nav::Scan> scan;

  std::vector<nav::ImuSample> imu_samples;  ///< None, or two or more.
  nav::ImuModel imu;

  std::optional<nav::InitialState> initial;
  bool heights_may_be_above_sea = false;  ///< Whether the positions' heights come with no datum.
  bool heights_are_surveyed = false;      ///< Whether those heights take precedence over a terrain model.

  std::optional<TerrainSource> terrain;
  std::optional<double> ground_height_m;
  std::optional<double> utc_at_zero;  ///< For photos, local time.
  std::optional<double> zone_s = 0;   ///< How far that is ahead of UTC, if anything says.
  LogContents log;
  std::pair<double, double> telemetry_span;  ///< The telemetry's time range, known even if it has no positions.
  Findings findings;
  Account account;
  std::string image_topic;        ///< In a bag.
  bool has_exact_times = false;   ///< Whether a receiver has timed the photos, in UTC.
  bool knows_frame_sizes = true;  ///< Whether the lenses' sizes are read from the frames, and not declared.

  [[nodiscard]] bool hasImu() const { return !imu_samples.empty(); }
  [[nodiscard]] const nav::Camera& cameraOf(int frame) const { return lenses[frames[frame].lens].camera; }
  [[nodiscard]] int mountOf(int frame) const { return lenses[frames[frame].lens].mount; }
  [[nodiscard]] nav::Pose bodyFromCamera(int frame) const {
    return {frames[frame].body_from_camera, mounts[mountOf(frame)].lever_arm};
  }
  /// The same camera's frame before this one.
  [[nodiscard]] std::optional<int> frameBefore(int frame) const;
  /// Whether some of its lenses are one lens at several zooms.
  [[nodiscard]] bool zooms() const {
    return std::ranges::any_of(lenses, [](const nav::Lens& lens) { return lens.zoom != 1; });
  }
  [[nodiscard]] bool hasFixedGimbal(int mount) const;
  /// The pan and tilt of the line of sight, in the body frame.
  [[nodiscard]] nav::PanTilt gimbalOf(int frame) const {
    return nav::panTiltOf(frames[frame].body_from_camera * Vector3d::UnitZ());
  }
  [[nodiscard]] FlightClock clock() const;
  [[nodiscard]] double startTime() const;
  [[nodiscard]] double endTime() const;
  /// Adds `seconds` to every timestamp.
  void shiftClock(double seconds);
  /// How the filter can be initialised in a flight with an IMU, judged before any fix is withheld or any image is read.
  [[nodiscard]] StartSource startSource() const;
  /// The fixes, or else the frames' own positions, for display.
  [[nodiscard]] nav::Trajectory recordedTrack() const;
};

}  // namespace triptych::app
