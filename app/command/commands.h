#pragma once

#include <ostream>
#include <stop_token>

#include "app/batch/batch.h"
#include "app/export/export.h"
#include "app/study/study.h"

/// The subcommands of `triptych`. They report errors by throwing.
namespace triptych::app {

/// Answers go to `out`; messages and progress go to `messages`.
struct Console {
  std::ostream& out;
  std::ostream& messages;
  bool is_terminal = false;
  std::stop_token stop;
  /// Called with each finding and error printed to `messages`, for callers that need its code and arguments.
  std::function<void(const Finding&)> on_finding;

  void tell(const std::vector<Fact>& facts, const Findings& findings) const;
};

/// Thrown for a failure whose message has already been printed.
class SilentFailure : public std::exception {};

struct RunRequest {
  std::vector<fs::path> inputs;
  fs::path out;  ///< If empty, the input is a project.
  std::string vehicle;
  std::string part;
  bool overwrites = false;
};

/// `adjust` applies the command line's settings on top of the project's or the defaults. Here and below, an empty
/// `vehicle` means all vehicles, and an empty `part` the whole job.
void runCommand(const RunRequest& request, const std::function<void(Settings&)>& adjust, const Console& console);
void infoCommand(const fs::path& input, const std::string& vehicle, const std::function<void(Settings&)>& adjust,
                 bool as_json, const Console& console);
/// `settings` name the terrain files, and may give their height datum, unit and CRS.
void terrainCommand(const Settings& settings, const std::string& at, bool as_json, const Console& console);
void simulateCommand(const std::string& scenario, std::uint64_t seed, const fs::path& out, bool overwrites,
                     const Console& console);
void studyCommand(const StudyRequest& request, const std::string& part, const Console& console);
void batchCommand(const BatchRequest& request, const Console& console);
void batchTaskCommand(const fs::path& folder, int threads, std::size_t number, const Console& console);
void exportCommand(const fs::path& path, const std::string& vehicle, const ExportRequest& request,
                   const Console& console);
void locateCommand(const fs::path& path, const std::string& vehicle, const std::string& at, bool as_json,
                   const Console& console);
void locatePixelCommand(const fs::path& path, const std::string& vehicle, double seconds, const std::string& pixel,
                        bool as_json, const Console& console);
void keepCommand(const fs::path& path, const std::string& name, bool overwrites, const Console& console);
void compareCommand(const fs::path& first, const fs::path& second, const fs::path& out, bool overwrites,
                    const Console& console);
/// Rates three frames, or ranks the partners of one.
void tripletCommand(const fs::path& path, const std::string& vehicle, const std::string& frames, bool as_json,
                    const Console& console);

}  // namespace triptych::app
