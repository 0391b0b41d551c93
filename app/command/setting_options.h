#pragma once

#include <CLI/App.hpp>

#include "app/files/text_file.h"
#include "app/project/settings.h"

namespace triptych::app {

/// Options that are settings. Only those that are given change a project's own.
class SettingOptions {
 public:
  template <typename Value>
  CLI::Option* add(CLI::App& command, const char* name, Value Settings::*setting, const char* kind, const char* help) {
    return command
        .add_option_function<Value>(
            name, [this, setting](const Value& value) { change(setting, value); }, help)
        ->type_name(kind)
        ->each(noting(name, std::string_view(kind) == "FILE"));
  }

  void addSwitch(CLI::App& command, const char* name, bool Settings::*setting, const char* help) {
    command.add_flag_function(
        name,
        [this, setting, both = std::string(name)](std::int64_t count) {
          change(setting, count > 0);
          words_.push_back(count > 0 ? both.substr(0, both.find(',')) : both.substr(both.find('!') + 1));
        },
        help);
  }

  template <typename Item>
  void addRepeatable(CLI::App& command, const char* name, std::vector<Item> Settings::*setting, const char* kind,
                     const std::string& help) {
    add(command, name, setting, kind, (help + ". Repeatable").c_str())->allow_extra_args(false);
  }

  void addEdits(CLI::App& command) {
    command
        .add_option_function<std::vector<std::string>>(
            "--triplet", [this](const std::vector<std::string>& texts) { changeTriplets(texts); },
            "Close a loop on these frames, counted from 0. Across vehicles, write each as NAME:N. Repeatable")
        ->type_name("A,B,C")
        ->each(noting("--triplet", false))
        ->allow_extra_args(false);
    addRepeatable(command, "--skip-frame", &Settings::skip_frames, "N", "Leave a frame out");
    addRepeatable(command, "--skip-update", &Settings::skip_updates, "KIND:WHICH",
                  "Leave out sequential:FRAME, terrain:FRAME, basemap:FRAME, cooperative:FRAME, loop:A,B,C, "
                  "gnss:SECONDS or rest:SECONDS");
    addRepeatable(command, "--tie-point", &Settings::tie_points, "A:X,Y/B:X,Y",
                  "Add a point that two or more frames show");
    addRepeatable(command, "--drop-point", &Settings::drop_points, "A:X,Y", "Delete the matches at a frame's pixel");
    add(command, "--boundary", &Settings::boundary, "LAT,LON/...", "Limit the mosaic to a polygon");
  }

  void addLink(CLI::App& command) {
    add(command, "--link-range", &Settings::link_range_m, "METRES",
        "How far vehicles' messages carry. Default: any distance");
    add(command, "--link-delay", &Settings::link_delay_s, "SECONDS", "How long one takes. Default: 0");
    add(command, "--link-loss", &Settings::link_loss, "SHARE", "The share that is lost, from 0 to 1. Default: 0");
    add(command, "--query-every", &Settings::query_every_s, "SECONDS",
        "How often a vehicle asks the others. Default: 3");
    add(command, "--correct", &Settings::correct, "WHO",
        "Whom a cooperative update corrects: querier or participants. Default: the first");
  }

  void addControl(CLI::App& command) {
    add(command, "--gcp", &Settings::gcp, "FILE", "Ground control, as OpenDroneMap's gcp_list.txt");
    add(command, "--gcp-heights", &Settings::gcp_heights, "DATUM", "Its heights: ellipsoid or egm96");
    add(command, "--gcp-sigma", &Settings::gcp_sigma_m, "METRES", "Its error across the ground. Default: 0.03");
    addRepeatable(command, "--check", &Settings::check_points, "NAME",
                  "Keep a ground point out of the solution, to test it");
    addRepeatable(command, "--mark", &Settings::marks, "NAME@N:X,Y",
                  "Mark a ground point in a frame, or with no pixel unmark it");
  }

  void addTerrain(CLI::App& command) {
    add(command, "--dtm-heights", &Settings::dtm_heights, "DATUM", "The terrain's heights: ellipsoid or egm96");
    add(command, "--dtm-unit", &Settings::dtm_unit, "UNIT", "The terrain's unit of height: m, ft or us-ft");
    add(command, "--dtm-crs", &Settings::dtm_crs, "CODE", "The terrain's coordinate system, if its files name none");
  }

  void addFixes(CLI::App& command) {
    add(command, "--dtm-sigma", &Settings::dtm_sigma_m, "METRES",
        "The terrain's error. Default: an eighth of its cell");
    add(command, "--terrain-method", &Settings::terrain_method, "NAME",
        "The terrain aid's: tracks, or the paper's two-frame. Default: the first");
    add(command, "--basemap", &Settings::basemap, "FILE", "A georeferenced image to fix the position on");
    add(command, "--basemap-sigma", &Settings::basemap_sigma_m, "METRES",
        "How far off it may lie. Default: half its pixel, or 2");
  }

  void addImport(CLI::App& command) {
    add(command, "--camera", &Settings::camera, "FILE",
        "A calibration: as flight.yaml's camera section, or Kalibr's, OpenCV's, COLMAP's or Orthority's");
    add(command, "--focal", &Settings::focal_px, "PIXELS", "The focal length, in place of the flight's own");
    add(command, "--log", &Settings::log, "FILE",
        "An autopilot's or a receiver's log that goes with a video or photos");
    add(command, "--log-offset", &Settings::log_offset_s, "SECONDS",
        "The log's time at the first frame. Default: found");
    addRepeatable(command, "--topic", &Settings::topics, "NAME",
                  "Of a bag's several cameras, IMUs or receivers, the one to use");
    add(command, "--overlap", &Settings::overlap, "SHARE",
        "How much keyframes of a video or a bag overlap. Default: 0.8");
    addSwitch(command, "--checksums,!--ignore-checksums", &Settings::checksums,
              "Whether to drop KLV packets whose checksum is wrong. Default: yes");
    addSwitch(command, "--imu,!--no-imu", &Settings::imu, "Whether to use a log's IMU. Default: yes");

    add(command, "--poses", &Settings::poses, "FILE",
        "A table of positions and attitudes, or a geo.txt, for a folder of images");
    add(command, "--poses-crs", &Settings::poses_crs, "CODE",
        "Its coordinate system. Default: the .prj file beside it");
    add(command, "--position-sigma", &Settings::position_sigma_m, "METRES",
        "With no IMU, the error that all recorded positions share");
  }

  /// All that say how a flight is to be processed.
  void addProcessing(CLI::App& command) {
    add(command, "--aid", &Settings::aid, "LIST",
        "Of gnss,sequential,loop,mosaic,terrain,basemap,cooperative, or none. Default: all that the flight allows");
    add(command, "--constraint", &Settings::constraint, "NAME",
        "reprojection, three-view or trifocal. Default: the first");
    add(command, "--scan-method", &Settings::scan_method, "NAME",
        "The mosaic aid's: tracks, or the paper's mosaic or two-view. Default: the first");
    add(command, "--iterations", &Settings::iterations, "N",
        "At most, for each image update; 1 is the papers' single pass");
    addRepeatable(command, "--deny-gnss", &Settings::deny_gnss, "FROM:TO", "Withhold fixes, in seconds from the start");
    addImport(command);
    addSwitch(command, "--mask,!--no-mask", &Settings::mask,
              "Whether to hide black borders and pixels that never move. Default: yes");
    addRepeatable(command, "--dtm", &Settings::dtm, "FILE", "A terrain file or folder");
    addTerrain(command);
    addFixes(command);
    add(command, "--gsd", &Settings::gsd_m, "METRES", "The mosaic's pixel. Default: the frames' own");
    add(command, "--crs", &Settings::crs, "CODE", "The mosaic's coordinate system. Default: the local UTM zone");
    addSwitch(command, "--mosaic,!--no-mosaic", &Settings::mosaic, "Whether to make the mosaic. Default: yes");
    addSwitch(command, "--layers,!--no-layers", &Settings::layers,
              "Whether to add each pixel's source, overlap and sigma. Default: no");
    addSwitch(command, "--smooth,!--no-smooth", &Settings::smooth,
              "Whether to solve the flight as a whole after the filter. Default: yes");
    addSwitch(command, "--calibrate,!--no-calibrate", &Settings::calibrate,
              "Whether to test the declared calibration, and mend it. Default: yes");
    addControl(command);
    addEdits(command);
    addLink(command);
  }

  /// Those that were given, each as one word, with paths that hold in any folder.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

  void applyTo(Settings& settings) const {
    for (const auto& apply : changes_) apply(settings);
  }

 private:
  std::function<void(const std::string&)> noting(const char* name, bool is_path) {
    return [=, this](const std::string& value) {
      words_.push_back(std::string(name) + "=" + (is_path && !value.empty() ? fs::absolute(value).string() : value));
    };
  }

  template <typename Value>
  void change(Value Settings::*setting, const Value& value) {
    changes_.emplace_back([setting, value](Settings& settings) { settings.*setting = value; });
  }

  /// Those within a flight and those across vehicles are two lists. Each is replaced only if some of its kind are
  /// given.
  void changeTriplets(const std::vector<std::string>& texts) {
    std::vector<std::string> own;
    std::vector<std::string> shared;
    for (const std::string& text : texts) (text.find(':') == std::string::npos ? own : shared).push_back(text);
    if (!own.empty()) change(&Settings::triplets, own);
    if (!shared.empty()) change(&Settings::shared_triplets, shared);
  }

  std::vector<std::function<void(Settings&)>> changes_;
  std::vector<std::string> words_;
};

}  // namespace triptych::app
