#pragma once

#include <array>
#include <map>
#include <string>
#include <vector>

#include "nav/geometry/algebra.h"

namespace triptych::app {

struct LogEvent {
  enum class Kind { kMode, kArming, kError, kMessage };
  static constexpr std::array kKinds{"mode", "arming", "error", "message"};

  double t = 0;
  Kind kind = Kind::kMessage;
  std::string text;

  [[nodiscard]] const char* kindName() const { return kKinds.at(static_cast<std::size_t>(kind)); }
};

/// Times and values.
using ChannelValues = std::vector<Vector2d>;

/// What a log holds for people to read, whether or not navigation uses it.
struct LogContents {
  /// Its values are held, or else are read from the files when they are wanted, as a large log's would fill the memory.
  struct Channel {
    ChannelValues values;
    std::vector<std::string> files;
  };

  std::map<std::string, Channel> channels;  ///< By names such as "ATT.Roll", or "GPS[1].Lat" for a second sensor.
  std::vector<LogEvent> events;
  double shift_s = 0;  ///< To add to the times in those files.

  /// An event that only repeats the last of its kind is dropped.
  void addEvent(LogEvent event);
  void shift(double seconds);
  /// The part must be on the same clock.
  void append(const LogContents& part);
};

/// The part of a channel's name that stands for its message or topic.
std::string channelGroup(const std::string& message, int instance);

/// One channel, as a parser gathers it.
struct ChannelTap {
  explicit ChannelTap(const std::string& name)
      : group(name.substr(0, name.find('.'))), field(name.substr(name.find('.') + 1)) {}

  void add(double t, double value) {
    if (std::isfinite(t) && std::isfinite(value)) values.emplace_back(t, value);
  }

  std::string group;
  std::string field;
  ChannelValues values;
};

}  // namespace triptych::app
