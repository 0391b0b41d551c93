#include "app/import/photos/photo_folder.h"
#include "app/import/recordings/log_pairing.h"
#include "app/import/recordings/recordings.h"
#include "app/log/log.h"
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
    } catch (const InputError& error) {
      logCause("A photo does not help to pair the log", error);
      continue;  // The run reports the unreadable photo later.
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
  // Drop the findings about missing tags that the log makes up for.
  Findings lacks = photos.findings;
  lacks.drop(kNoTimeTags);
  if (!recording.streams.attitudes.empty()) lacks.drop(kNoAttitudeTags);
  for (const Code code : {kNoPositionTags, kNoAltitudeTags, kNoAltitudeDatum}) {
    if (!recording.streams.fixes.empty()) lacks.drop(code);
  }
  recording.streams.findings.add(lacks);
  recording.streams.account.add(photos.account);
  CameraClock clock{true, photos.utc_at_zero.has_value(),         photos.utc_at_zero,
                    {},   [&] { return turnsOf(photos.frames); }, photos.has_exact_times};
  for (const Frame& frame : photos.frames) {
    if (frame.telemetry.position) clock.positions.push_back({frame.t, *frame.telemetry.position});
  }
  pairWithLog(clock, settings, recording);
  // EXIF cuts a time to the whole second, unless a receiver's marks or the log's triggers have replaced it.
  const auto isWhole = [&](const Frame& frame) {
    return std::abs(std::remainder(frame.t - recording.frames[0].t, 1)) < 1e-4;
  };
  if (!photos.has_exact_times && recording.streams.triggers.empty() && std::ranges::all_of(recording.frames, isWhole)) {
    recording.stamp_sigma_s = 1 / std::sqrt(12.0);
    recording.streams.findings.assume("whole-second-times",
                                      "The photos' times are whole seconds, and the log has no events, so it places "
                                      "each only to within the distance flown in half a second.");
  }
  Flight flight = flightOf(std::move(recording), settings);
  flight.format = "folder of photos and " + nameOf(kindOfFile(settings.log).value());
  return flight;
}

}  // namespace triptych::app
