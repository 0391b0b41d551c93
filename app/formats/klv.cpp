#include <utility>

#include <fmt/core.h>

#include "app/formats/byte_reader.h"
#include "app/formats/klv_geometry.h"
#include "app/formats/klv_packet.h"
#include "app/formats/parsers.h"
#include "nav/geometry/statistics.h"
#include "nav/job/codes.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

using Item = KlvItem;

struct TimedPacket {
  KlvPacket packet;
  std::optional<double> t;

  [[nodiscard]] std::optional<double> utc() const {
    return packet.items.contains(Item::kUtc) ? packet.items.at(Item::kUtc) : std::nullopt;
  }
};

std::vector<TimedPacket> readPackets(std::string_view bytes, const std::string& file, const KlvOptions& options,
                                     Findings& findings) {
  std::vector<TimedPacket> packets;
  Losses damaged;
  Losses wrong_sums;
  for (std::size_t at = bytes.find(kKlvPrefix), step = 1; at != std::string_view::npos;
       at = bytes.find(kKlvPrefix, at + std::exchange(step, 1))) {
    try {
      std::optional<KlvPacket> packet = readKlvPacket(bytes.substr(at));
      if (packet && options.checks_sums && !packet->sum_is_right) {
        wrong_sums.add(at);
      } else if (packet) {
        step = packet->size;
        const auto later = options.video_times.upper_bound(at);
        packets.push_back({std::move(*packet), later == options.video_times.begin()
                                                   ? std::nullopt
                                                   : std::optional(std::prev(later)->second)});
      }
    } catch (const DamagedRecord&) {
      damaged.add(at);
    }
  }
  if (packets.empty() && wrong_sums.count() > 0)
    throw InputError(kChecksumsWrong, file,
                     phrase("the checksum is wrong in every one of its {}, as when an encoder sums them its own way",
                            countOf(wrong_sums.count(), "KLV packet")),
                     "If the file is sound, give --ignore-checksums");
  damaged.report(findings, file, "of KLV as damaged", "byte");
  wrong_sums.report(findings, file, "of KLV for a wrong checksum", "byte");
  return packets;
}

void addChannels(const KlvPacket& packet, double t, LogContents& contents) {
  for (const auto& [item, value] : packet.items) {
    if (value) contents.channels["KLV." + nameOf(item)].values.emplace_back(t, *value);
  }
  for (const auto& [name, value] : packet.others)
    contents.channels[std::string("KLV.") + name].values.emplace_back(t, value);
}

/// Times the packets by the frames that bear the same stamps, as a multiplexer may have put them seconds apart.
void timeByFrames(std::vector<TimedPacket>& packets, const std::map<double, double>& stamped_frames,
                  const std::string& file, Findings& findings) {
  constexpr double kLongestDelay = 30;  // s
  constexpr double kWorthTelling = 0.1;
  std::vector<TimedPacket> timed = packets;
  std::vector<double> delays;
  for (TimedPacket& packet : timed) {
    if (!packet.utc() || !packet.t) continue;
    auto frame = stamped_frames.upper_bound(*packet.utc());
    if (frame != stamped_frames.begin()) --frame;
    delays.push_back(*packet.t - (frame->second + *packet.utc() - frame->first));
    *packet.t -= delays.back();
  }
  if (delays.empty()) return;
  const double delay = nav::median(delays);
  if (std::abs(delay) > kLongestDelay || nav::quantile(delays, 0.9) - nav::quantile(delays, 0.1) > 1)
    return findings.assume("frame-stamps-unused", file,
                           "its frames' time stamps are on another clock than its KLV, and are not used.");
  packets = std::move(timed);
  if (std::abs(delay) > kWorthTelling)
    findings.assume("klv-delay-found", file,
                    phrase("the frames' time stamps show its KLV to come {:.2f} s {}, which is allowed for.",
                           std::abs(delay), delay > 0 ? "late" : "early"));
}

}  // namespace

Streams parseKlv(std::string_view bytes, const std::string& file, const KlvOptions& options) {
  Streams streams;
  std::vector<TimedPacket> packets = readPackets(bytes, file, options, streams.findings);
  if (!options.stamped_frames.empty()) timeByFrames(packets, options.stamped_frames, file, streams.findings);
  std::vector<double> zeros;
  for (const TimedPacket& timed : packets) {
    if (timed.utc()) zeros.push_back(timed.t ? *timed.utc() - *timed.t : 0);
  }
  // Some encoders write the same timestamp in every packet, which is useless as a clock.
  const bool has_clock = !zeros.empty() && nav::quantile(zeros, 0.9) - nav::quantile(zeros, 0.1) < 1;
  if (has_clock) streams.utc_at_zero = nav::median(zeros);
  KnownKlvItems known;
  double to_utc = 0;
  for (const TimedPacket& timed : packets) {
    const bool uses_own = has_clock && timed.utc() && (!timed.t || options.times_are_rough);
    if (!uses_own && !timed.t) continue;
    const double t = uses_own ? *timed.utc() - *streams.utc_at_zero : *timed.t;
    known.update(timed.packet, t);
    addChannels(timed.packet, t, streams.contents);
    if (!streams.aims.empty() && streams.aims.back().t == t) {  // Merge packets with the same time.
      streams.aims.pop_back();
      if (!streams.fixes.empty() && streams.fixes.back().t == t) streams.fixes.pop_back();
    }
    addKlvGeometry(t, known, options, streams);
    // The stamp counts no leap seconds, and so is ahead of UTC. Versions of the standard differ on their sign.
    if (known[Item::kCorrection] || known[Item::kLeapSeconds])
      to_utc = known[Item::kCorrection].value_or(0) - std::abs(known[Item::kLeapSeconds].value_or(0));
  }
  if (streams.utc_at_zero) *streams.utc_at_zero += to_utc;
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
