#include "app/import/photo_folder.h"
#include "app/import/recordings/log_pairing.h"
#include "app/import/recordings/recordings.h"
#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

std::vector<mosaic::ImageTurn> turnsOf(const std::vector<Frame>& frames) {
  mosaic::KeyframeChooser chooser({.longest_interval_s = 1e-3, .keeps_still_views = true});
  for (const Frame& frame : frames) {
    try {
      if (chooser.wants(frame.t))
        chooser.add(frame.t,
                    mosaic::readImage(frame.file, mosaic::Colour::kGrey, mosaic::KeyframeChooser::kSide).pixels, [] {});
    } catch (const InputError&) {
      continue;  // The run names it.
    }
  }
  return chooser.turns();
}

}  // namespace

Flight readPhotosWithLog(const fs::path& folder, const ImportJob& job) {
  const Settings& settings = job.settings;
  const Flight photos = readPhotoFolder(folder);
  Recording recording{.log = settings.log,
                      .streams = readLog(settings.log, settings),
                      .frames = photos.frames,
                      .lenses = photos.lenses,
                      .frames_heights_may_be_above_sea = photos.heights_may_be_above_sea};
  // What the log supplies is no longer missing.
  const auto isSupplied = [&](const std::string& text) {
    const Streams& log = recording.streams;
    return text.starts_with("No time") || (text.starts_with("No attitude") && !log.attitudes.empty()) ||
           (!log.fixes.empty() &&
            (text.starts_with("No position") || text.starts_with("No altitude") || text == kAltitudesHaveNoDatum));
  };
  for (const auto list : {&Findings::assumptions, &Findings::warnings})
    std::ranges::remove_copy_if(photos.findings.*list, std::back_inserter(recording.streams.findings.*list),
                                isSupplied);
  CameraClock clock{
      true, photos.utc_at_zero.has_value(), photos.utc_at_zero, {}, [&] { return turnsOf(photos.frames); }};
  for (const Frame& frame : photos.frames) {
    if (frame.telemetry.position) clock.positions.push_back({frame.t, *frame.telemetry.position});
  }
  pairWithLog(clock, settings, recording);
  Flight flight = flightOf(std::move(recording), settings);
  flight.format = "folder of photos and " + nameOf(kindOfFile(settings.log).value());
  return flight;
}

}  // namespace triptych::app
