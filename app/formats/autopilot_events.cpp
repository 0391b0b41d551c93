#include "app/formats/autopilot_events.h"

#include <fmt/core.h>

#include "app/formats/words.h"

namespace triptych::app {
namespace {

using EventKind = LogEvent::Kind;

int codeOf(double value) {
  return value >= 0 && value < 1000 ? static_cast<int>(value) : -1;
}

/// `names` are by number, with commas between them.
std::string nameAmong(std::string_view names, int number) {
  const Words all = split(names, ",");
  return number >= 0 && number < std::ssize(all) && !all[number].empty() ? std::string(all[number])
                                                                         : std::to_string(number);
}

const std::map<std::string, std::string_view> kArduPilotModes{
    {"Copter",
     "Stabilize,Acro,AltHold,Auto,Guided,Loiter,RTL,Circle,,Land,,Drift,,Sport,Flip,AutoTune,PosHold,Brake,Throw,Avoid "
     "ADS-B,Guided without GPS,SmartRTL,FlowHold,Follow,ZigZag,SystemID,Autorotate,Auto RTL,Turtle"},
    {"Plane",
     "Manual,Circle,Stabilize,Training,Acro,FBWA,FBWB,Cruise,AutoTune,,Auto,RTL,Loiter,Takeoff,Avoid "
     "ADS-B,Guided,Initialising,QStabilize,QHover,QLoiter,QLand,QRTL,QAutoTune,QAcro,Thermal"},
    {"Rover", "Manual,Acro,,Steering,Hold,Loiter,Follow,Simple,Dock,Circle,Auto,RTL,SmartRTL,,,Guided,Initialising"}};

constexpr std::string_view kArduPilotParts =
    ",main loop,radio,compass,optical flow,radio failsafe,battery failsafe,GPS failsafe,ground station failsafe,fence "
    "failsafe,flight mode,GPS,crash check,flip,autotune,parachute,EKF check,EKF failsafe,barometer,processor,ADS-B "
    "failsafe,terrain,navigation,terrain failsafe,EKF primary,thrust loss check,sensor failsafe,leak failsafe,pilot "
    "input,vibration failsafe,internal error,dead reckoning failsafe";

constexpr std::string_view kPx4Modes =
    "Manual,Altitude,Position,Mission,Hold,Return,,,,,Acro,,Descend,Termination,Offboard,Stabilized,,Takeoff,Land,"
    "Follow target,Precision land,Orbit,VTOL takeoff";

}  // namespace

void DataFlashEvents::take(const std::string& name, double t, const Record& record) {
  constexpr int kArmed = 10;
  constexpr int kDisarmed = 11;
  if (name == "MODE") {
    modes_.emplace_back(t, codeOf(record.valueOr("ModeNum", record["Mode"])));
  } else if (name == "ERR") {
    const int code = codeOf(record["ECode"]);
    events_.addEvent({t, EventKind::kError,
                      fmt::format("Error {}: {}, code {}", code == 0 ? "cleared" : "raised",
                                  nameAmong(kArduPilotParts, codeOf(record["Subsys"])), code)});
  } else if (name == "ARM" || (name == "EV" && (record["Id"] == kArmed || record["Id"] == kDisarmed))) {
    events_.addEvent({t, EventKind::kArming, record["Id"] == kArmed || record["ArmState"] == 1 ? "Armed" : "Disarmed"});
  } else if (name == "MSG") {
    const std::string text(record.text("Message"));
    events_.addEvent({t, EventKind::kMessage, text});
    for (const auto& [vehicle, modes] : kArduPilotModes) {
      if (vehicle_.empty() && text.find(vehicle + " V") != std::string::npos) vehicle_ = vehicle;
    }
  }
}

void DataFlashEvents::addTo(LogContents& contents) const {
  for (const auto& [t, mode] : modes_)
    contents.addEvent(
        {t, EventKind::kMode, "Mode " + nameAmong(vehicle_.empty() ? "" : kArduPilotModes.at(vehicle_), mode)});
  contents.append(events_);
  std::ranges::stable_sort(contents.events, {}, &LogEvent::t);
}

void addPx4Status(double t, const Record& record, LogContents& contents) {
  constexpr int kArmedState = 2;
  if (record.has("nav_state"))
    contents.addEvent({t, EventKind::kMode, "Mode " + nameAmong(kPx4Modes, codeOf(record["nav_state"]))});
  if (record.has("arming_state"))
    contents.addEvent({t, EventKind::kArming, record["arming_state"] == kArmedState ? "Armed" : "Disarmed"});
}

}  // namespace triptych::app
