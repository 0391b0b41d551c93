#include "app/command/command_line.h"

#include <sstream>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "app/command/progress_bar.h"
#include "app/command/self_description.h"
#include "app/command/setting_options.h"
#include "app/log/log.h"
#include "app/settings/setting_table.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// The values that the argument parser fills in.
struct Arguments {
  std::vector<fs::path> inputs;
  std::string input;
  std::string out;
  std::string at;
  std::string vehicle;
  std::string pixel;
  std::string name;
  std::optional<double> seconds;
  bool as_json = false;
  std::uint64_t seed = 1;
  std::string triplet;
  std::optional<int> runs;
  std::optional<int> threads;
  SettingOptions settings;
  ExportRequest exported;
  BatchRequest batch;
  std::string part;
  std::size_t task = 0;
  bool overwrites = false;
};

void addOverwrite(CLI::App& command, Arguments& given) {
  command.add_flag("--overwrite", given.overwrites,
                   "Replace files in the way that Triptych did not write for this job. Never an input");
}

void addVehicle(CLI::App& command, Arguments& given, const char* help) {
  command.add_option("--vehicle", given.vehicle, std::string("Of several flights, the one ") + help)->type_name("NAME");
}

void addPart(CLI::App& command, Arguments& given, const std::string& choices) {
  command.add_option("--part", given.part, "Do only a part, for a later whole to take up: " + choices)
      ->type_name("NAME");
}

void addRun(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& run = *program.add_subcommand("run", "Correct a flight's trajectory and make its mosaic");

  run.add_option("input", given.inputs,
                 "A flight folder, photos, a video, a log, a bag, or a project to run again. Several flights are "
                 "several vehicles on one clock")
      ->required()
      ->type_name("PATH");
  run.add_option("--out", given.out, "The folder for the results")->type_name("DIR");
  addOverwrite(run, given);
  given.settings.add(run, [](const SettingRow& /*row*/) { return true; });
  addPart(run, given, "import, features:I/N, navigation or tiles:I/N");
  addVehicle(run, given, "that aids, camera, poses, withheld fixes and edits are for. Default: all");
  run.callback([&] {
    runCommand(
        {given.inputs, given.out, given.vehicle, given.part, given.overwrites},
        [&](Settings& settings) { given.settings.applyTo(settings); }, console);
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
  given.settings.add(info, [](const SettingRow& row) {
    return row.stage == SettingRow::Stage::kImport || row.group == kControlGroup;
  });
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
  given.settings.add(terrain, [](const SettingRow& row) {
    return row.option == "--dtm-heights" || row.option == "--dtm-unit" || row.option == "--dtm-crs" ||
           row.option == "--geoid";
  });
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
  addOverwrite(simulate, given);
  simulate.callback([&] { simulateCommand(given.input, given.seed, given.out, given.overwrites, console); });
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
  addOverwrite(study, given);
  addPart(study, given, "runs:I/N");
  study.callback([&] {
    studyCommand({given.input, given.out, given.runs, given.seed, given.threads, given.overwrites}, given.part,
                 console);
  });
}

void addBatch(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& batch = *program.add_subcommand("batch", "Process many flights or studies, here or on a Slurm cluster");
  given.settings.add(batch, [](const SettingRow& row) { return row.option != "--threads"; });
  for (CLI::Option* option : batch.get_options()) option->group(option == batch.get_help_ptr() ? "Options" : "");
  BatchRequest& request = given.batch;
  batch
      .add_option("list", request.list,
                  "A text file. Each line is a flight with any options of run, or study and its own")
      ->required()
      ->type_name("FILE");
  batch.add_option("--out", request.folder, "The folder for the index and each line's results")
      ->required()
      ->type_name("DIR");
  batch
      .add_option("--split", request.parts, "Share each line's features, tiles or runs among so many tasks. Default: 1")
      ->type_name("N");
  batch.add_option("--jobs", request.jobs, "Tasks at a time. Default: one for each core, or as Slurm allows")
      ->type_name("N");
  batch.add_option("--threads", request.threads, "In each task. Default: the cores shared out, or 1 with Slurm")
      ->type_name("N");
  batch.add_option("--retry", request.retried, "Run only this task, and what waits for it. Repeatable")
      ->type_name("NAME")
      ->allow_extra_args(false);
  batch.add_flag("--slurm", request.uses_slurm, "Submit job arrays, and wait for them");
  batch.add_option("--sbatch", request.sbatch_options, "An option for sbatch, as --sbatch=--mem=2G. Repeatable")
      ->type_name("OPTION")
      ->allow_extra_args(false);
  addOverwrite(batch, given);
  batch.footer("Options of run apply to every flight that does not give its own.");
  batch.callback([&] {
    given.batch.overwrites = given.overwrites;
    given.batch.options = given.settings.words();
    batchCommand(given.batch, console);
  });

  CLI::App& task = *program.add_subcommand("batch-task", "What batch starts for each task")->group("");
  task.add_option("folder", given.out)->required();
  task.add_option("threads", given.threads)->required();
  task.add_option("number", given.task)->required();
  task.callback([&] { batchTaskCommand(given.out, given.threads.value(), given.task, console); });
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
  command
      .add_option("--kind", request.kind,
                  "Of several sensors' mosaics, the one to export, such as thermal. Default: the main one")
      ->type_name("NAME");
  command
      .add_option(
          "--heights", request.heights,
          "What heights are above: ellipsoid, egm96, egm2008, geoid or an EPSG code. Default: as the format has them")
      ->type_name("DATUM");
  command
      .add_option("--compression", request.compression,
                  "For geotiff: deflate (default), lzw, zstd, or with some loss jpeg or webp")
      ->type_name("NAME");
  command.add_option("--name", request.name, "For chip: the mark's name")->type_name("NAME");
  command.add_option("--span", request.span, "For clip: seconds from the start. Default: the whole video")
      ->type_name("FROM:TO");
  addVehicle(command, given, "to export. Default: each, with its name added to FILE");
  std::vector<Fact> formats;
  for (const ExportFormat& format : exportFormats()) formats.emplace_back(format.name, format.description);
  command.footer(describeAsText(formats, {}));
  addOverwrite(command, given);
  command.callback([&] {
    given.exported.overwrites = given.overwrites;
    exportCommand(given.input, given.vehicle, given.exported, console);
  });
}

void addLocate(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& locate = *program.add_subcommand(
      "locate", "Give the place of a pixel, or a place's height, with its error and the frames that saw it");
  locate.add_option("project", given.input, "A project that has been run")->required()->type_name("PATH");
  CLI::Option* at = locate.add_option("--at", given.at, "The place, in degrees, UTM or MGRS")->type_name("LAT,LON");
  CLI::Option* time = locate.add_option("--time", given.seconds, "Or the time of a frame, from the flight's start")
                          ->type_name("SECONDS")
                          ->excludes(at);
  time->needs(locate.add_option("--pixel", given.pixel, "And a pixel of that frame, from 0,0 at the top left")
                  ->type_name("X,Y")
                  ->needs(time));
  locate.add_flag("--json", given.as_json, "Answer in JSON");
  addVehicle(locate, given, "to ask. Default: the first that saw the place");
  locate.callback([&, at] {
    if (given.seconds)
      return locatePixelCommand(given.input, given.vehicle, *given.seconds, given.pixel, given.as_json, console);
    if (at->empty()) throw CLI::RequiredError("--at or --time");
    locateCommand(given.input, given.vehicle, given.at, given.as_json, console);
  });
}

void addKeep(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& keep = *program.add_subcommand("keep", "Keep a project's results under a name, to compare later runs with");
  keep.add_option("project", given.input, "A project that has been run")->required()->type_name("PATH");
  keep.add_option("--name", given.name, "The name to keep it under")->required()->type_name("NAME");
  addOverwrite(keep, given);
  keep.callback([&] { keepCommand(given.input, given.name, given.overwrites, console); });
}

void addCompare(CLI::App& program, Arguments& given, const Console& console) {
  CLI::App& compare =
      *program.add_subcommand("compare", "Register one project's mosaic on another's, and find what has changed");
  compare.add_option("projects", given.inputs, "Two projects that have been run")
      ->required()
      ->expected(2)
      ->type_name("PATH");
  compare.add_option("--out", given.out, "The folder for the results")->required()->type_name("DIR");
  addOverwrite(compare, given);
  compare.callback([&] { compareCommand(given.inputs[0], given.inputs[1], given.out, given.overwrites, console); });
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

/// Hidden subcommands that print the manual page and the bash completion, for the build to install.
void addSelfDescription(CLI::App& program, Arguments& /*given*/, const Console& console) {
  program.add_subcommand("manual-page")->group("")->callback([&] { console.out << manualPageOf(program); });
  program.add_subcommand("completion")->group("")->callback([&] { console.out << bashCompletionOf(program); });
}

/// A usage error, with the argument parser's full message.
class UsageError : public InputError {
 public:
  UsageError(const std::string& problem, std::string whole)
      : InputError("wrong-usage", "The command", problem, "See --help"), text(std::move(whole)) {}

  std::string text;
};

}  // namespace

void carryOut(std::vector<std::string> arguments, const Console& console) {
  CLI::App program("Triptych turns a recorded flight into a corrected trajectory and a mosaic.", "triptych");
  program.set_version_flag("--version", "Triptych " TRIPTYCH_VERSION);
  program.require_subcommand(1);
  program.failure_message([](const CLI::App* app, const CLI::Error& error) {
    return app->get_subcommands().empty() ? "triptych: name one of the subcommands below.\n\n" + app->help()
                                          : "triptych: " + CLI::FailureMessage::simple(app, error);
  });
  Arguments given;
  for (const auto add : {addRun, addBatch, addInfo, addExport, addTriplet, addLocate, addKeep, addCompare, addTerrain,
                         addSimulate, addStudy, addSelfDescription})
    add(program, given, console);
  std::optional<LogOutlet> verbose;
  for (CLI::App* command : program.get_subcommands([](const CLI::App* own) { return !own->get_group().empty(); })) {
    command->add_flag_callback(
        "--verbose",
        [&, command] {
          verbose.emplace(console.messages, console.is_terminal ? kClearLine : "");
          logStep(phrase("Triptych {} begins {}.", TRIPTYCH_VERSION, command->get_name()));
        },
        "Say what each stage decides, and why");
  }
  try {
    std::ranges::reverse(arguments);  // The parser takes them from the back.
    program.parse(arguments);
  } catch (const CLI::ParseError& error) {
    std::ostringstream complaint;
    if (program.exit(error, console.out, complaint) != 0) throw UsageError(error.what(), complaint.str());
  }
}

int runCommandLine(std::vector<std::string> arguments, const Console& console) {
  try {
    carryOut(std::move(arguments), console);
    return 0;
  } catch (const SilentFailure&) {
    return 1;
  } catch (const Cancelled&) {
    console.messages << "Cancelled. Earlier results are unchanged.\n";
    return 1;
  } catch (const std::exception& error) {
    const auto* usage = dynamic_cast<const UsageError*>(&error);
    console.messages << (usage != nullptr ? usage->text : "triptych: " + explain(error) + "\n");
    if (const auto* typed = dynamic_cast<const Error*>(&error); typed != nullptr && console.on_finding)
      console.on_finding(typed->finding());
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace triptych::app
