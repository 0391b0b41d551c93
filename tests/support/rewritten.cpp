#include "tests/support/rewritten.h"

#include <QProcess>

#include "app/files/text_file.h"

namespace triptych::test {

app::Streams streamsOf(const app::Flight& flight, double seconds) {
  app::Flight shifted = flight;
  shifted.shiftClock(seconds);
  return {.imu = shifted.imu_samples, .fixes = shifted.fixes};
}

RosRig rigOf(const app::Flight& flight, double seconds) {
  RosRig rig{flight.cameraOf(0), nav::Pose{flight.frames[0].body_from_camera, flight.mounts[0].lever_arm}};
  for (const app::Frame& frame : flight.frames) rig.images.emplace_back(frame.t + seconds, app::readBytes(frame.file));
  return rig;
}

void writeVideo(const app::Flight& flight, const fs::path& file, const QStringList& options) {
  const double rate =
      static_cast<double>(flight.frames.size() - 1) / (flight.frames.back().t - flight.frames.front().t);
  QProcess ffmpeg;
  ffmpeg.start("ffmpeg", QStringList{"-v", "error", "-y", "-f", "jpeg_pipe", "-framerate", QString::number(rate), "-i",
                                     "-", "-crf", "14", "-preset", "veryfast", "-pix_fmt", "yuv420p"} +
                             options + QStringList(QString::fromStdString(file)));
  for (const app::Frame& frame : flight.frames) ffmpeg.write(QByteArray::fromStdString(app::readBytes(frame.file)));
  ffmpeg.closeWriteChannel();
  if (!ffmpeg.waitForFinished(-1) || ffmpeg.exitCode() != 0)
    throw std::runtime_error("ffmpeg failed: " + ffmpeg.readAllStandardError().toStdString());
}

}  // namespace triptych::test
