#include "app/formats/log_contents.h"

#include <fmt/core.h>

namespace triptych::app {

void LogContents::addEvent(LogEvent event) {
  constexpr std::size_t kMostEvents = 100'000;
  constexpr double kSameMoment = 0.1;  // s
  if (!(std::abs(event.t) < 1e10) || events.size() >= kMostEvents) return;
  const auto last =
      std::find_if(events.rbegin(), events.rend(), [&](const LogEvent& other) { return other.kind == event.kind; });
  const bool is_state = event.kind <= LogEvent::Kind::kArming;
  if (last == events.rend() || last->text != event.text || (!is_state && event.t - last->t > kSameMoment))
    events.push_back(std::move(event));
}

void LogContents::shift(double seconds) {
  shift_s += seconds;
  for (LogEvent& event : events) event.t += seconds;
  for (auto& [name, channel] : channels) {
    for (Vector2d& value : channel.values) value.x() += seconds;
  }
}

void LogContents::append(const LogContents& part) {
  for (const LogEvent& event : part.events) addEvent(event);
  for (const auto& [name, channel] : part.channels) {
    std::ranges::copy(channel.values, std::back_inserter(channels[name].values));
    std::ranges::copy(channel.files, std::back_inserter(channels[name].files));
  }
}

std::string channelGroup(const std::string& message, int instance) {
  return instance == 0 ? message : fmt::format("{}[{}]", message, instance);
}

}  // namespace triptych::app
