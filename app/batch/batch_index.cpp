#include "app/batch/batch_index.h"

#include <fmt/core.h>

#include "app/files/json.h"
#include "app/log/log.h"
#include "app/results/html.h"
#include "app/results/mosaic_figure.h"
#include "app/results/private_paths.h"
#include "app/results/results.h"
#include "app/results/trust_json.h"
#include "app/results/verdict.h"

namespace triptych::app {
namespace {

std::string linkTo(const fs::path& relative, const std::string& text) {
  std::string address;
  for (const unsigned char c : relative.string())
    address += std::isalnum(c) != 0 || c == '/' || c == '.' || c == '-' ? std::string(1, static_cast<char>(c))
                                                                        : fmt::format("%{:02X}", c);
  return fmt::format(R"(<a href="{}">{}</a>)", address, escapeHtml(text));
}

/// The table cells for a job's grade, accuracy, mosaic thumbnail, matched frames, reprojection error and warnings.
std::string cellsOf(const fs::path& folder) {
  if (!hasResults(folder)) return R"(<td colspan="6">A study</td>)";
  try {
    const Json summary = readJson(folder / kSummaryFile);
    const int frames = summary.at("frames");
    const Json& rms = summary.at("reprojection_rms_px");
    const Trust trust = trustFrom(summary);
    const auto& [track_ce90_m, track_le90_m, mosaic_ce90_m] = trust.accuracy;
    const std::optional<double> ce90_m = mosaic_ce90_m ? mosaic_ce90_m : track_ce90_m;
    return fmt::format("<td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td><td>{}</td>", trust.gradeName(),
                       ce90_m && track_le90_m ? lengthText(*ce90_m) + ", " + lengthText(*track_le90_m) : "",
                       fs::exists(folder / kMosaicFile) ? mosaicThumbnail(folder / kMosaicFile) : "",
                       frames > 0 ? fmt::format("{} of {}", summary.at("frames_matched").get<int>(), frames) : "",
                       rms.is_number() ? fmt::format("{:.2f} px", rms.get<double>()) : "",
                       summary.at("warnings").size());
  } catch (const std::exception& error) {
    logCause("The index lacks a job's figures", error);
    return R"(<td colspan="6">Its summary cannot be read</td>)";
  }
}

}  // namespace

std::string tallyOf(const std::vector<JobOutcome>& jobs) {
  const auto done = std::ranges::count(jobs, true, &JobOutcome::is_done);
  return fmt::format("{} of {} {} done.", done, countOf(jobs.size(), "job"), done == 1 ? "is" : "are");
}

std::string indexPage(const std::string& title, const BatchPlan& plan, const std::vector<JobOutcome>& jobs) {
  std::string rows;
  std::string failures;
  const PathShortener shortened({plan.tasksFolder(), plan.workingFolder() / "list"});
  for (const JobOutcome& job : jobs) {
    rows += job.is_done ? fmt::format("<tr><td>{}</td>{}<td>{:.0f} s</td></tr>\n",
                                      linkTo(fs::path(job.name) / kReportFile, job.name),
                                      cellsOf(plan.folder() / job.name), job.seconds)
                        : fmt::format("<tr><td>{}</td><td colspan=\"7\"><b>{}</b></td></tr>\n", escapeHtml(job.name),
                                      job.failures.empty() ? "Not run" : "Failed");
    for (const auto& [task, why] : job.failures)
      failures +=
          fmt::format("<li>{}: {}</li>\n", linkTo(plan.logOf(task).lexically_relative(plan.folder()), task.name),
                      escapeHtml(shortened(why.brief)));
  }
  if (!failures.empty())
    failures = "<ul>" + failures +
               "</ul><p>Run the batch again to retry them all, or add <code>--retry NAME</code> for one.</p>";
  return htmlPage(
      title, "<p>" + tallyOf(jobs) + "</p>" + htmlSection("Failed tasks", failures) +
                 htmlSection("Jobs",
                             "<table><tr><th>Report</th><th>Grade</th><th>CE90, LE90</th><th>Mosaic</th><th>Frames "
                             "matched</th><th>Reprojection</th><th>Warnings</th><th>Time</th></tr>\n" +
                                 rows + "</table>"));
}

}  // namespace triptych::app
