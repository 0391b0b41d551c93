#pragma once

#include <ostream>
#include <stop_token>

#include "app/batch/batch.h"
#include "app/export/export.h"
#include "app/study/study.h"

/// What each subcommand of `triptych` does. Faults are thrown.
namespace triptych::app {

/// Answers go to `out`; messages and progress go to `messages`.
struct Console {
  std::ostream& out;
  std::ostream& messages;
  bool is_terminal = false;
  std::stop_token stop;
  /// Hears of each finding and error that `messages` tells of, for a caller that needs more than their words.
  std::function<void(const Finding&)> on_finding;

  void tell(const std::vector<Fact>& facts, const Findings& findings) const;
};

/// For a failure that has been told of already.
class SilentFailure : public std::exception {};

struct RunRequest {
  std::vector<fs::path> inputs;
  fs::path out;  ///< With none, the input is a project.
  std::string vehicle;
  std::string part;
  bool overwrites = false;
};

/// `adjust` lays the command line's settings over the project's, or the defaults. Here and below, an empty `vehicle`
/// stands for all, and an empty `part` for the whole job.
void runCommand(const RunRequest& request, const std::function<void(Settings&)>& adjust, const Console& console);
void infoCommand(const fs::path& input, const std::string& vehicle, const std::function<void(Settings&)>& adjust,
                 bool as_json, const Console& console);
/// `settings` give the files and describe them.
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
/// Rates three frames, or ranks the partners of one.
void tripletCommand(const fs::path& path, const std::string& vehicle, const std::string& frames, bool as_json,
                    const Console& console);

}  // namespace triptych::app
