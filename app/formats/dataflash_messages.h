#pragma once

#include "app/formats/record_layout.h"
#include "app/formats/streams.h"

namespace triptych::app {

/// Gathers the messages of an ArduPilot log that navigation needs. Their fields have been renamed several times.
class DataFlashMessages {
 public:
  /// Throws `DamagedRecord`.
  void take(const std::string& name, const Record& record);
  Streams finish(const std::string& file);

 private:
  struct LoggedFix {
    nav::GnssFix fix;
    int receiver = 0;
    bool is_in_use = false;
    std::optional<double> separation_m;  ///< Of the receiver's own geoid, above the ellipsoid.
  };

  struct Receiver {
    Vector3d accuracy = Vector3d::Zero();  ///< Across, in height, and of the velocity.
    std::optional<std::size_t> latest;     ///< Among `fixes_`.
    std::size_t unfixed = 0;
  };

  struct MountRecord {
    Attitude reported;
    Quaterniond on_airframe;  ///< `ned_from_camera`, if the angles count from the airframe.
  };

  /// Returns false if navigation has no use for it.
  bool takeOfFirstSensor(const std::string& name, double t, const Record& record);
  void takeFix(double t, int receiver, const Record& record);
  void takeAccuracy(double t, Receiver& receiver, const Record& record);
  void takeMount(double t, const Record& record);
  void chooseFixes(const std::string& file);
  [[nodiscard]] double parameter(const char* name) const;

  Streams streams_;
  Parameters parameters_;
  std::map<int, Receiver> receivers_;
  std::vector<LoggedFix> fixes_;
  std::vector<MountRecord> mount_;
  bool mount_leaves_target_ = false;
  std::vector<double> commands_;
  std::map<std::pair<std::string, int>, const char*> reasons_;  ///< Why each name and instance is left out, if it is.
};

}  // namespace triptych::app
