#include "app/command/command_line.h"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// Options that are settings. Only those that are given change a project's own.
class SettingOptions {
 public:
  template <typename Value>
  CLI::Option* add(CLI::App& command, const char* name, Value Settings::*setting, const char* kind, const char* help) {
    return command
        .add_option_function<Value>(
            name, [this, setting](const Value& value) { change(setting, value); }, help)
        ->type_name(kind);
  }

  void addSwitch(CLI::App& command, const char* name, bool Settings::*setting, const char* help) {
    command.add_flag_function(
        name, [this, setting](std::int64_t count) { change(setting, count > 0); }, help);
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

  void applyTo(Settings& settings) const {
    for (const auto& apply : changes_) apply(settings);
  }

 private:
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
};

/// Where the parser leaves what it finds.
struct Arguments {
  std::vector<fs::path> inputs;
  std::string input;
  std::string out;
  std::string at;
  std::string vehicle;
  bool as_json = false;
  std::uint64_t seed = 1;
  std::string triplet;
  std::optional<int> runs;
  std::optional<int> threads;
  SettingOptions settings;
  ExportRequest exported;
};

void addVehicle(CLI::App& command, Arguments& given, const char* help) {
  command.add_option("--vehicle", given.vehicle, std::string("Of several flights, the one ") + help)->type_name("NAME");
}

void addRun(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& run = *program.add_subcommand("run", "Correct a flight's trajectory and make its mosaic");
  SettingOptions& options = given.settings;
  run.add_option("input", given.inputs,
                 "A flight folder, photos, a video, a log, a bag, or a project to run again. Several flights are "
                 "several vehicles on one clock")
      ->required()
      ->type_name("PATH");
  run.add_option("--out", given.out, "The folder for the results")->type_name("DIR");
  options.add(
      run, "--aid", &Settings::aid, "LIST",
      "Of gnss,sequential,loop,mosaic,terrain,basemap,cooperative, or none. Default: all that the flight allows");
  options.add(run, "--constraint", &Settings::constraint, "NAME",
              "reprojection, three-view or trifocal. Default: the first");
  options.add(run, "--scan-method", &Settings::scan_method, "NAME",
              "The mosaic aid's: tracks, or the paper's mosaic or two-view. Default: the first");
  options.add(run, "--iterations", &Settings::iterations, "N",
              "At most, for each image update; 1 is the papers' single pass");
  options.addRepeatable(run, "--deny-gnss", &Settings::deny_gnss, "FROM:TO",
                        "Withhold fixes, in seconds from the start");
  options.addImport(run);
  options.addSwitch(run, "--mask,!--no-mask", &Settings::mask,
                    "Whether to hide black borders and pixels that never move. Default: yes");
  options.addRepeatable(run, "--dtm", &Settings::dtm, "FILE", "A terrain file or folder");
  options.addTerrain(run);
  options.addFixes(run);
  options.add(run, "--gsd", &Settings::gsd_m, "METRES", "The mosaic's pixel. Default: the frames' own");
  options.add(run, "--crs", &Settings::crs, "CODE", "The mosaic's coordinate system. Default: the local UTM zone");
  options.addSwitch(run, "--mosaic,!--no-mosaic", &Settings::mosaic, "Whether to make the mosaic. Default: yes");
  options.addSwitch(run, "--layers,!--no-layers", &Settings::layers,
                    "Whether to add each pixel's source, overlap and sigma. Default: no");
  options.addSwitch(run, "--smooth,!--no-smooth", &Settings::smooth,
                    "Whether to solve the flight as a whole after the filter. Default: yes");
  options.addSwitch(run, "--calibrate,!--no-calibrate", &Settings::calibrate,
                    "Whether to test the declared calibration, and mend it. Default: yes");
  options.addControl(run);
  options.add(run, "--threads", &Settings::threads, "N", "Default: one for each core");
  options.addEdits(run);
  options.addLink(run);
  addVehicle(run, given, "that aids, camera, poses, withheld fixes and edits are for. Default: all");
  run.callback([&] {
    runCommand(
        given.inputs, given.out, given.vehicle, [&](Settings& settings) { given.settings.applyTo(settings); }, console);
  });
}

void addInfo(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& info =
      *program.add_subcommand("info", "Say what was read from a flight, what was assumed, and what looks wrong");
  info.add_option("input", given.input, "A flight, a log, a calibration, a terrain model, or a project file")
      ->required()
      ->type_name("PATH");
  info.add_flag("--json", given.as_json, "Answer in JSON");
  addVehicle(info, given, "to describe. Default: each");
  given.settings.addImport(info);
  info.callback([&] {
    infoCommand(
        given.input, given.vehicle, [&](Settings& settings) { given.settings.applyTo(settings); }, given.as_json,
        console);
  });
}

void addTerrain(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& terrain = *program.add_subcommand("terrain", "Give a terrain model's height and slope at a place");
  terrain.add_option("files", given.inputs, "Terrain files or folders")->required()->type_name("PATH");
  terrain.add_option("--at", given.at, "The place, in degrees")->required()->type_name("LAT,LON");
  terrain.add_flag("--json", given.as_json, "Answer in JSON");
  given.settings.addTerrain(terrain);
  terrain.callback([&] {
    Settings settings{.dtm = given.inputs};
    given.settings.applyTo(settings);
    terrainCommand(settings, given.at, given.as_json, console);
  });
}

void addSimulate(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& simulate = *program.add_subcommand("simulate", "Render a flight folder from a scenario");
  simulate.add_option("scenario", given.input, "A YAML file, or a built-in name such as demo")
      ->required()
      ->type_name("SCENARIO");
  simulate.add_option("--out", given.out, "The folder for the flight")->required()->type_name("DIR");
  simulate.add_option("--seed", given.seed, "Chooses the ground and the sensors' errors. Default: 1")->type_name("N");
  simulate.callback([&] { simulateCommand(given.input, given.seed, given.out, console); });
}

void addStudy(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& study =
      *program.add_subcommand("study", "Run a Monte Carlo study of a scenario, on simulated image points");
  study.add_option("scenario", given.input, "A YAML file, or one of " + listOf(builtInScenarios()))
      ->required()
      ->type_name("SCENARIO");
  study.add_option("--out", given.out, "The folder for the results")->required()->type_name("DIR");
  study.add_option("--runs", given.runs, "Default: the scenario's own")->type_name("N");
  study.add_option("--seed", given.seed, "Chooses the ground and the sensors' errors. Default: 1")->type_name("N");
  study.add_option("--threads", given.threads, "Default: one for each core")->type_name("N");
  study.callback([&] { studyCommand({given.input, given.out, given.runs, given.seed, given.threads}, console); });
}

void addExport(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& command = *program.add_subcommand("export", "Write a project's results for another program");
  ExportRequest& request = given.exported;
  command.add_option("project", given.input, "A project that has been run")->required()->type_name("PATH");
  command.add_option("--format", request.format, "One of those below")->required()->type_name("NAME");
  command.add_option("--out", request.file, "The file to write; for a format of several, a folder")
      ->required()
      ->type_name("FILE");
  command.add_option("--region", request.region, "Two opposite corners. Default: the whole mosaic")
      ->type_name("LAT,LON/LAT,LON");
  command.add_option("--gsd", request.gsd_m, "The pixel. Default: the mosaic's")->type_name("METRES");
  command.add_option("--crs", request.crs, "For geotiff and png. Default: the mosaic's")->type_name("CODE");
  command.add_option("--track", request.track, "best, filtered or inertial. Default: best")->type_name("NAME");
  addVehicle(command, given, "to export. Default: each, with its name added to FILE");
  std::vector<Fact> formats;
  for (const ExportFormat& format : exportFormats()) formats.emplace_back(format.name, format.description);
  command.footer(describeAsText(formats, {}));
  command.callback([&] { exportCommand(given.input, given.vehicle, given.exported, console); });
}

void addLocate(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& locate =
      *program.add_subcommand("locate", "Give a place's height and uncertainty, and the frames that saw it");
  locate.add_option("project", given.input, "A project that has been run")->required()->type_name("PATH");
  locate.add_option("--at", given.at, "The place, in degrees")->required()->type_name("LAT,LON");
  locate.add_flag("--json", given.as_json, "Answer in JSON");
  addVehicle(locate, given, "to ask. Default: the first that saw the place");
  locate.callback([&] { locateCommand(given.input, given.vehicle, given.at, given.as_json, console); });
}

void addTriplet(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& triplet = *program.add_subcommand("triplet", "Rate three frames as a loop, or find partners for one");
  triplet.add_option("project", given.input, "A project that has been run")->required()->type_name("PATH");
  triplet.add_option("frames", given.triplet, "Counted from 0. Across vehicles, write each as NAME:N")
      ->required()
      ->type_name("A,B,C or A");
  triplet.add_flag("--json", given.as_json, "Answer in JSON");
  addVehicle(triplet, given, "whose frames they are");
  triplet.callback([&] { tripletCommand(given.input, given.vehicle, given.triplet, given.as_json, console); });
}

}  // namespace

int runCommandLine(std::vector<std::string> arguments, const Console& console) {
  CLI::App program("Triptych turns a recorded flight into a corrected trajectory and a mosaic.", "triptych");
  program.set_version_flag("--version", "Triptych " TRIPTYCH_VERSION);
  program.require_subcommand(1);
  program.failure_message([](const CLI::App* app, const CLI::Error& error) {
    return app->get_subcommands().empty() ? "triptych: name one of the subcommands below.\n\n" + app->help()
                                          : "triptych: " + CLI::FailureMessage::simple(app, error);
  });
  Arguments given;
  for (const auto add : {addRun, addInfo, addExport, addTriplet, addLocate, addTerrain, addSimulate, addStudy})
    add(program, given, console);
  try {
    std::ranges::reverse(arguments);  // The parser takes them from the back.
    program.parse(arguments);
    return 0;
  } catch (const CLI::ParseError& error) {
    return program.exit(error, console.out, console.messages) == 0 ? 0 : 2;
  } catch (const Cancelled&) {
    console.messages << "Cancelled. Earlier results are unchanged.\n";
    return 1;
  } catch (const std::exception& error) {
    console.messages << "triptych: " << error.what() << "\n";
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace triptych::app
