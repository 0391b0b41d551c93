#include "app/log/log.h"

#include <algorithm>

#include <spdlog/logger.h>
#include <spdlog/sinks/dist_sink.h>
#include <spdlog/sinks/ostream_sink.h>

#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

const std::shared_ptr<spdlog::sinks::dist_sink_mt>& outlets() {
  static const auto all = std::make_shared<spdlog::sinks::dist_sink_mt>();
  return all;
}

void logLine(spdlog::level::level_enum level, std::string text) {
  static spdlog::logger logger("triptych", outlets());
  std::ranges::replace(text, '\n', ' ');  // A newline in a file name could forge a line of the log.
  logger.log(level, spdlog::string_view_t(text));
}

}  // namespace

void logStep(const Phrase& words) {
  logLine(spdlog::level::info, words.text);
}

void logFindings(const Findings& findings) {
  for (const auto& [level, list] :
       {std::pair(spdlog::level::info, &Findings::assumptions), {spdlog::level::warn, &Findings::warnings}}) {
    for (const Finding& finding : findings.*list) logLine(level, "[" + finding.code + "] " + finding.sentence());
  }
}

void logCause(const std::string& outcome, const std::exception& cause) {
  const auto* error = dynamic_cast<const Error*>(&cause);
  logLine(spdlog::level::warn, outcome + ": " + (error != nullptr ? "[" + error->code() + "] " : "") + cause.what());
}

LogOutlet::LogOutlet(std::ostream& stream, const std::string& line_start)
    : sink_(std::make_shared<spdlog::sinks::ostream_sink_mt>(stream, true)) {
  sink_->set_pattern(line_start + "%Y-%m-%d %H:%M:%S.%e %-7l %v");
  outlets()->add_sink(sink_);
}

LogOutlet::~LogOutlet() {
  outlets()->remove_sink(sink_);
}

}  // namespace triptych::app
