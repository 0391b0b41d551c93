#include <opencv2/imgproc.hpp>

#include "app/export/writers.h"
#include "app/geolocation/marked_pictures.h"
#include "app/review/located_flight.h"
#include "app/settings/options.h"
#include "app/video/video_writer.h"
#include "nav/job/input_error.h"
#include "terrain/raster/own_rasters.h"

namespace triptych::app {

void writeChip(const ExportJob& job) {
  std::vector<Annotation> marks = parseSettings(job.project.settings).annotations;
  std::vector<std::string> names;
  for (const Annotation& mark : marks) names.push_back(mark.name);
  std::erase_if(marks,
                [&](const Annotation& mark) { return !job.request.name.empty() && mark.name != job.request.name; });
  if (marks.size() != 1)
    throw InputError("unknown-name", "--name", phrase("it fits {}, and not one", countOf(marks.size(), "mark")),
                     phrase("Give one of {}, and rename any that share a name", listOf(names, 20)));
  const LocatedFlight flight(job.project);
  const cv::Mat chip = chipOf(flight.locator, placeMarks(flight.locator, marks)[0]);
  if (chip.empty()) throw InputError("no-ground-seen", "--name", "no frame shows that mark", "Choose another");
  cv::Mat rgba;
  cv::cvtColor(chip, rgba, cv::COLOR_RGB2RGBA);
  terrain::writeOwnPng(job.file, {rgba.data, rgba.total() * 4}, rgba.cols);
}

void writeClip(const ExportJob& job) {
  const LocatedFlight flight(job.project);
  if (!flight.recording.video)
    throw InputError("no-video", job.project.input.string(), "the flight has no video", "Export a chip instead");
  const TimeSpan span = job.request.span.empty() ? TimeSpan() : parseSpan(job.request.span, "--span");
  std::vector<double> times;
  for (const Frame& frame : flight.recording.video->frames) {
    if (const double seconds = frame.t - flight.recording.startTime();
        seconds >= span.from && seconds <= span.to && (times.empty() || frame.t > times.back() + 1e-3))
      times.push_back(frame.t);
  }
  if (times.size() < 2)
    throw InputError("out-of-range", "--span", "the video has fewer than two frames then",
                     "Give seconds from the flight's start");
  const std::vector<PlacedMark> marks = placeMarks(flight.locator, parseSettings(job.project.settings).annotations);
  job.progress.begin("Writing the clip", times.size());
  std::optional<VideoWriter> writer;
  for (const double t : times) {
    const cv::Mat picture = overlaidPicture(flight.locator, {t}, marks);
    if (!writer) writer.emplace(job.file, picture.size(), times[1] - times[0]);
    writer->add(t - times[0], picture);
    job.progress.advance();
  }
  writer.value().finish();
}

// Marks need no run, so the report takes them as they are now.
void writeReport(const ExportJob& job) {
  std::string section;
  for (int i = 0; i < job.project.vehicleCount(); ++i) {
    const Project own = job.project.focusedOn(i);
    if (!own.settings.annotations.empty())
      section += marksSection(LocatedFlight(own).locator, parseSettings(own.settings).annotations);
  }
  writeFile(job.file, withMarks(readText(job.project.folder / kReportFile), section));
}

}  // namespace triptych::app
