#include "ui/panels/setting_fields.h"

#include "app/files/text_file.h"
#include "nav/job/input_error.h"
#include "ui/style/style.h"

namespace triptych::ui {
namespace {

namespace fs = std::filesystem;
using app::Settings;

QString shown(const std::string& value) {
  return toQt(value);
}

QString shown(const fs::path& value) {
  return toQt(value.string());
}

template <typename Number>
QString shown(const std::optional<Number>& value) {
  return value ? QString::number(*value, 'g', 10) : "";
}

template <typename Item>
constexpr const char* kSeparator = std::is_same_v<Item, fs::path> ? kPathSeparator : ", ";

template <typename Item>
QString shown(const std::vector<Item>& items) {
  QStringList parts;
  for (const Item& item : items) parts << shown(item);
  return parts.join(kSeparator<Item>);
}

void take(const QString& text, const QString& /*option*/, std::string& value) {
  value = text.trimmed().toStdString();
}

void take(const QString& text, const QString& /*option*/, fs::path& value) {
  value = text.trimmed().isEmpty() ? fs::path() : fs::absolute(toPath(text.trimmed())).lexically_normal();
}

template <typename Number>
void take(const QString& text, const QString& option, std::optional<Number>& value) {
  const std::optional<double> number = typedNumber(text, option);
  if (number && (std::abs(*number) > 1e9 || *number != static_cast<Number>(*number)))
    throw InputError(option.toStdString(), "it cannot be " + text.toStdString(), "Give a whole number of a usual size");
  value = number;
}

template <typename Item>
void take(const QString& text, const QString& option, std::vector<Item>& items) {
  items.clear();
  for (const QString& part : text.split(std::is_same_v<Item, fs::path> ? kPathSeparator : ",")) {
    if (!part.trimmed().isEmpty()) take(part, option, items.emplace_back());
  }
}

template <typename Value>
SettingField field(const char* group, const char* option, Value Settings::*setting, const char* placeholder,
                   const char* help, const QStringList& choices = {}, const char* file_filter = "") {
  return {group,
          option,
          placeholder,
          help,
          [=](const app::Project& project) { return shown(project.settings.*setting); },
          [=](app::Project& project, const QString& text) { take(text, option, project.settings.*setting); },
          choices,
          file_filter};
}

std::vector<SettingField> linkFields() {
  return {
      field(kLinkGroup, "--link-range", &Settings::link_range_m, "metres; any distance", "How far a message carries"),
      field(kLinkGroup, "--link-delay", &Settings::link_delay_s, "seconds; none", "How long a message takes"),
      field(kLinkGroup, "--link-loss", &Settings::link_loss, "from 0 to 1; none",
            "The share of messages that are lost"),
      field(kLinkGroup, "--query-every", &Settings::query_every_s, "seconds; 3", "How often a vehicle asks the others"),
      field(kLinkGroup, "--correct", &Settings::correct, "the default",
            "Whom an update corrects: the vehicle that asked, or also those that gave their latest frames",
            {"querier", "participants"})};
}

std::vector<SettingField> recordingFields() {
  return {field("Recording", "--log", &Settings::log, "none",
                "An autopilot's or a receiver's log that goes with the video or the photos", {}, "Logs (*)"),
          field("Recording", "--log-offset", &Settings::log_offset_s, "seconds; found",
                "The log's time at the first frame"),
          field("Recording", "--topic", &Settings::topics, "the fullest",
                "Of a bag's several cameras, IMUs or receivers, those to use, with commas between"),
          field("Recording", "--overlap", &Settings::overlap, "from 0.3 to 0.99; 0.8",
                "How much the keyframes of a video or a bag overlap")};
}

std::vector<SettingField> controlFields() {
  // Marks hold commas, and names may.
  const auto names = [](const char* option, std::vector<std::string> Settings::*setting, const char* help) {
    return SettingField{"Control",
                        option,
                        "none; see the Control workspace",
                        help,
                        [=](const app::Project& project) {
                          QStringList parts;
                          for (const std::string& item : project.settings.*setting) parts << toQt(item);
                          return parts.join("; ");
                        },
                        [=](app::Project& project, const QString& text) {
                          (project.settings.*setting).clear();
                          for (const QString& part : text.split(';')) {
                            if (!part.trimmed().isEmpty())
                              (project.settings.*setting).push_back(part.trimmed().toStdString());
                          }
                        }};
  };
  return {field("Control", "--gcp", &Settings::gcp, "none", "Surveyed points, as OpenDroneMap's gcp_list.txt", {},
                "Control files (*.txt)"),
          field("Control", "--gcp-heights", &Settings::gcp_heights, "as the file says",
                "What their heights are above. Sea level is egm96", {"ellipsoid", "egm96"}),
          field("Control", "--gcp-sigma", &Settings::gcp_sigma_m, "metres; 0.03",
                "Their error across the ground, as one sigma"),
          names("--check", &Settings::check_points, "Points that stay out of the solution, with ; between"),
          names("--mark", &Settings::marks, "Each as NAME@FRAME:X,Y, with ; between")};
}

}  // namespace

std::optional<double> typedNumber(QString text, const QString& option) {
  text = text.trimmed();
  if (text.isEmpty()) return std::nullopt;
  const bool may_be_thousands = text.section(',', 1).size() == 3 && !text.startsWith('0');
  const auto number = app::parseNumber((may_be_thousands ? text : text.replace(',', '.')).toStdString());
  if (!number)
    throw InputError(option.toStdString(), "this is not a number", "Write it with no unit or thousands mark");
  return number;
}

std::vector<SettingField> settingFields() {
  const char* own = "as the file says";
  std::vector<SettingField> fields{
      field("Navigation", "--deny-gnss", &Settings::deny_gnss, "seconds, such as 60:120",
            "Withhold the fixes of these spans, with commas between. Either end may be left out"),
      field("Camera", "--camera", &Settings::camera, "the flight's own",
            "As flight.yaml's camera section, or Kalibr's, OpenCV's, COLMAP's or Orthority's", {},
            "Calibrations (*.yaml *.yml *.xml *.json cameras.*)"),
      field("Camera", "--focal", &Settings::focal_px, "pixels; the flight's own",
            "Its millimetres times the image's width, over the sensor's"),
      field("Camera", "--poses", &Settings::poses, "the photos' own tags",
            "For a folder of images: a table of positions and attitudes, or a geo.txt", {},
            "Tables (*.csv *.tsv *.txt)"),
      field("Camera", "--poses-crs", &Settings::poses_crs, "the .prj beside the table", "A code such as EPSG:32633"),
      field("Camera", "--position-sigma", &Settings::position_sigma_m, "metres; as recorded",
            "With no IMU, the error that all recorded positions share"),
      field("Ground", "--dtm", &Settings::dtm, "the flight's own, if any", "Terrain files, or a folder of them", {},
            "Terrain models (*)"),
      field("Ground", "--dtm-heights", &Settings::dtm_heights, own,
            "What the terrain's heights are above. Sea level is egm96", {"ellipsoid", "egm96"}),
      field("Ground", "--dtm-unit", &Settings::dtm_unit, own, "The unit of the terrain's heights",
            {"m", "ft", "us-ft"}),
      field("Ground", "--dtm-crs", &Settings::dtm_crs, own, "The terrain's coordinate system, such as EPSG:32613"),
      field("Ground", "--dtm-sigma", &Settings::dtm_sigma_m, "metres; an eighth of a cell",
            "The terrain model's error, as one sigma"),
      field("Ground", "--basemap", &Settings::basemap, "none",
            "A georeferenced image to fix the position on. It may be of another date or sensor", {}, "Images (*)"),
      field("Ground", "--basemap-sigma", &Settings::basemap_sigma_m, "metres; half a pixel, or 2",
            "How far off the basemap may lie as a whole, as one sigma"),
      {"Ground",
       "--backdrop",
       "the basemap",
       "A georeferenced image to show under the map. No estimate reads it",
       [](const app::Project& project) { return shown(project.backdrop); },
       [](app::Project& project, const QString& text) { take(text, "--backdrop", project.backdrop); },
       {},
       "Images (*)"},
      field("Mosaic", "--gsd", &Settings::gsd_m, "metres; the frames' own", "The size of a pixel on the ground"),
      field("Mosaic", "--crs", &Settings::crs, "the local UTM zone", "A code such as EPSG:32633"),
      field("Mosaic", "--boundary", &Settings::boundary, "none; draw it on the map",
            "Corners as latitude,longitude, with / between"),
      field("Method", "--constraint", &Settings::constraint, "the default", "The form of the image updates",
            {"reprojection", "three-view", "trifocal"}),
      field("Method", "--scan-method", &Settings::scan_method, "the default",
            "How a scan aids the filter. The last two are the paper's, for flat ground",
            {"tracks", "mosaic", "two-view"}),
      field("Method", "--terrain-method", &Settings::terrain_method, "the default",
            "How the terrain fixes the position. The last is the paper's", {"tracks", "two-frame"}),
      field("Method", "--iterations", &Settings::iterations, "until each fit converges",
            "At most, for each image update. One is the papers' single pass"),
      field("Method", "--threads", &Settings::threads, "one for each core", "The result does not depend on it")};
  const std::vector<SettingField> control = controlFields();
  fields.insert(std::ranges::find(fields, "Mosaic", &SettingField::group), control.begin(), control.end());
  const std::vector<SettingField> recording = recordingFields();
  fields.insert(std::ranges::find(fields, "Method", &SettingField::group), recording.begin(), recording.end());
  const std::vector<SettingField> link = linkFields();
  fields.insert(fields.begin() + 1, link.begin(), link.end());
  return fields;
}

}  // namespace triptych::ui
