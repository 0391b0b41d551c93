#include <fstream>

#include <fmt/core.h>

#include "app/import/calibration/calibration.h"
#include "app/import/calibration/calibration_file.h"
#include "app/import/calibration/flight_yaml.h"
#include "app/import/recordings/bag_pictures.h"
#include "app/import/recordings/recordings.h"
#include "app/log/log.h"
#include "mosaic/image/image_file.h"
#include "nav/job/input_error.h"
#include "nav/job/read_watch.h"

namespace triptych::app {
namespace {

using Topic = std::pair<const std::string, BagContents::Topic>;

void play(const std::vector<fs::path>& files, const BagVisitor& visit, Findings& findings) {
  for (const fs::path& file : files) {
    std::ifstream stream(file, std::ios::binary);
    if (!stream) throw InputError("unreadable", file.string(), "it cannot be read", "Check its permissions");
    ReadWatch::note(file);
    const std::optional<FileKind> kind = kindOfFile(file);
    kind == FileKind::kSqliteBag ? readSqliteBag(file, visit, findings)
                                 : (kind == FileKind::kMcap ? readMcap : readRosBag)(stream, file, visit, findings);
  }
}

std::string listOfTopics(const BagContents& contents) {
  std::vector<std::string> names;
  for (const auto& [name, topic] : contents.topics)
    names.push_back(topic.type.empty() ? name : fmt::format("{} ({})", name, topic.type));
  return names.empty() ? "none" : listOf(names, 40);
}

/// The topic that the settings name, or their calibration, or else the one with most messages. Depth images are chosen
/// last.
Topic* chooseTopic(BagContents& contents, std::string_view type_part, const Settings& settings, Findings& findings) {
  std::vector<Topic*> found;
  std::vector<std::string> names;
  for (Topic& topic : contents.topics) {
    if (!topic.second.type.starts_with("sensor_msgs/") || !topic.second.type.ends_with(type_part)) continue;
    if (std::ranges::count(settings.topics, topic.first) > 0) return &topic;
    found.push_back(&topic);
    names.push_back(topic.first);
  }
  if (found.empty()) return nullptr;
  const std::vector<std::string> calibrated =
      settings.camera.empty() ? std::vector<std::string>() : readCalibrationFile(settings.camera).topics;
  Topic* chosen = std::ranges::max(found, {}, [&](const Topic* topic) {
    return std::tuple(std::ranges::count(calibrated, topic->first), topic->first.find("depth") == std::string::npos,
                      std::bit_width(topic->second.messages));
  });
  if (found.size() > 1)
    findings.assume("topic-chosen",
                    phrase("Of {}, {} is used. Choose another with --topic.", listOf(names), chosen->first));
  return chosen;
}

/// The camera_info topic in the image topic's namespace, or null.
const BagContents::Topic* cameraInfoOf(const BagContents& contents, const Topic& images) {
  const BagContents::Topic* nearest = nullptr;
  std::size_t longest = 0;
  for (const auto& [name, topic] : contents.topics) {
    const std::string space = name.substr(0, name.rfind('/') + 1);
    if (topic.type == "sensor_msgs/CameraInfo" && images.first.starts_with(space) && space.size() >= longest)
      std::tie(nearest, longest) = std::pair(&topic, space.size());
  }
  return nearest;
}

std::optional<nav::Camera> calibrationOf(const BagContents& contents, const Topic& images, const cv::Size& size,
                                         Findings& findings) {
  const BagContents::Topic* nearest = cameraInfoOf(contents, images);
  if (nearest == nullptr) return std::nullopt;
  const auto camera = images.first.find("rect") != std::string::npos ? nearest->rectified_camera : nearest->camera;
  if (auto fitted =
          camera ? fittedToSize(*camera, size.width, size.height, "The bag's camera_info", findings) : std::nullopt)
    return fitted;
  findings.warn("camera-info-unusable",
                nearest->unknown_lens.empty()
                    ? "The bag's camera_info is empty, or of another shape than its images, and is ignored."
                    : "The bag's lens model, " + nearest->unknown_lens +
                          ", is not supported, and is ignored. Choose a rectified topic with --topic.");
  return std::nullopt;
}

void takeImages(const std::vector<fs::path>& files, const BagContents& contents, Topic& images, const cv::Size& size,
                const ImportJob& job, Recording& recording) {
  std::ranges::sort(images.second.image_times);
  const PictureStream stream{files, images.first, images.second.image_times,
                             [&](const std::function<void(const Picture&)>& visit) {
                               Findings told_before;
                               play(
                                   files,
                                   [&](const BagMessage& message) {
                                     if (message.topic == images.first && isImageType(message.type))
                                       visit(pictureOf(decodeImage(message), files[0].string() + ", " + images.first));
                                   },
                                   told_before);
                             }};
  recording.image_topic = images.first;
  recording.frames = keyframesOf(stream, !recording.streams.imu.empty(), false, job).frames;
  const auto camera = calibrationOf(contents, images, size, recording.streams.findings);
  if (camera) checkCalibration(*camera, files[0].string() + ", camera_info");
  recording.lenses = {camera ? nav::Lens{*camera, *camera} : unknownLens(size.width, size.height)};
}

/// Empty if it cannot be decoded.
cv::Size sizeOf(const RosImage& image) {
  try {
    return image.width > 0 ? cv::Size(static_cast<int>(image.width), static_cast<int>(image.height))
                           : mosaic::decodeImage(std::string(image.bytes), mosaic::Colour::kGrey, 64).full_size;
  } catch (const mosaic::UnreadableImage& error) {
    logCause("An image of the bag has no size", error);
    return {};
  }
}

void takeFixes(Topic& fixes, const std::string& file, Streams& streams) {
  streams.fixes = std::move(fixes.second.streams.fixes);
  noteUnfixed(fixes.second.unfixed, file, streams);
  if (const std::size_t count = fixes.second.of_unknown_status; count > 0)
    streams.findings.assume(
        "fix-status-unknown", file,
        phrase("{} of the fixes of {} have a status of -2, which means that their driver set none. They are used.",
               count, fixes.first));
}

void accountFor(const BagContents& contents, std::initializer_list<const Topic*> chosen, const Topic* images,
                const fs::path& file, Account& account) {
  for (const Topic& topic : contents.topics) {
    const bool is_used =
        std::ranges::count(chosen, &topic) > 0 ||
        (images != nullptr && (&topic.second == cameraInfoOf(contents, *images) || topic.first.ends_with("tf_static")));
    const bool is_rival = std::ranges::any_of(chosen, [&](const Topic* other) {
      return other != nullptr &&
             (other->second.type == topic.second.type || (other == images && isImageType(topic.second.type)));
    });
    account.entries.push_back({file, topic.first,
                               is_used    ? ""
                               : is_rival ? "another of its kind is used; see --topic"
                                          : kNotForNavigation});
  }
}

}  // namespace

Flight readBags(const std::vector<fs::path>& files, const ImportJob& job) {
  BagContents contents;
  Recording recording{files[0], {.has_body_axes = false}};
  Streams& streams = recording.streams;
  std::map<std::string, cv::Size> sizes;
  play(
      files,
      [&](const BagMessage& message) {
        if (job.progress != nullptr) job.progress->throwIfCancelled();
        contents.take(message);
        if (!isImageType(message.type)) return;
        if (cv::Size& size = sizes[std::string(message.topic)]; size.empty()) size = sizeOf(decodeImage(message));
      },
      streams.findings);
  for (const std::string& topic : job.settings.topics) {
    if (!contents.topics.contains(topic))
      throw InputError("no-such-topic", "--topic", phrase("{} has no topic {}", files[0].string(), topic),
                       phrase("Give one of {}", listOfTopics(contents)));
  }
  Topic* imu = chooseTopic(contents, "/Imu", job.settings, streams.findings);
  Topic* fixes = chooseTopic(contents, "/NavSatFix", job.settings, streams.findings);
  Topic* images = chooseTopic(contents, "Image", job.settings, streams.findings);
  if (imu == nullptr && fixes == nullptr && images == nullptr)
    throw InputError("no-usable-topics", files[0].string(),
                     phrase("it has no IMU, images or GNSS. Its topics are {}", listOfTopics(contents)),
                     "Record sensor_msgs/Imu, Image or CompressedImage, and NavSatFix");
  if (imu != nullptr) streams.imu = std::move(imu->second.streams.imu);
  if (fixes != nullptr) takeFixes(*fixes, files[0], streams);
  accountFor(contents, {imu, fixes, images}, images, files[0], streams.account);
  tidy(streams, files[0]);
  if (images != nullptr && sizes[images->first].empty())
    throw InputError("no-readable-images", files[0].string(),
                     phrase("none of the images of {} can be decoded", images->first),
                     "Record them raw, or as JPEG or PNG");
  if (images != nullptr) takeImages(files, contents, *images, sizes[images->first], job, recording);
  if (images != nullptr && imu != nullptr)
    recording.imu_from_camera = contents.firstFromSecond(imu->second.frame, images->second.frame);
  Flight flight = flightOf(std::move(recording), job.settings);
  flight.format = nameOf(kindOfFile(files[0]).value());
  flight.recorded_frames = images != nullptr ? images->second.image_times.size() : 0;
  return flight;
}

}  // namespace triptych::app
