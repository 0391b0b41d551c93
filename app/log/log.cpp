#include "app/log/log.h"

#include <algorithm>

#include <fmt/core.h>
#include <spdlog/logger.h>
#include <spdlog/sinks/dist_sink.h>
#include <spdlog/sinks/ostream_sink.h>

#include "nav/job/input_error.h"
#include "nav/solver/not_solved.h"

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

std::string explain(const std::exception& error) {
  if (dynamic_cast<const Error*>(&error) != nullptr) return error.what();
  if (const auto* refusal = dynamic_cast<const std::filesystem::filesystem_error*>(&error))
    return fmt::format("{}: it cannot be used ({}). Check the path and its permissions.", refusal->path1().string(),
                       refusal->code().message());
  if (dynamic_cast<const std::bad_alloc*>(&error) != nullptr)
    return "The memory has run out. Give fewer --threads, or a lower --working-size.";
  if (dynamic_cast<const nav::NotSolved*>(&error) != nullptr)
    return fmt::format("The flight could not be solved: {}. Check what triptych info reads from it.", error.what());
  return fmt::format(
      "This is a fault of Triptych's own, and not of the input. Earlier results are unchanged. Please report it with "
      "the project's log and this detail: {}",
      error.what());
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
