#include "nav/aids/cooperative/fleet.h"

#include <algorithm>
#include <bit>

#include "nav/job/draws.h"

namespace triptych::nav {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();

/// The earliest time that any member names, and the first member to name it.
template <typename Time>
std::pair<double, int> earliest(const std::vector<FleetMember*>& members, const Time& time_of) {
  std::pair first{kNever, 0};
  for (int i = 0; i < std::ssize(members); ++i) first = std::min(first, {time_of(*members[i]), i});
  return first;
}

}  // namespace

Fleet::Fleet(std::vector<FleetMember*> members, const LinkOptions& link)
    : members_(std::move(members)), link_(link), traffic_(members_.size()) {}

// Losses depend only on a message's time, kind, sender and receiver, so methods are compared on the same losses.
void Fleet::carry(double t, const std::shared_ptr<const Message>& message, const Geodetic& from, int to) {
  const std::optional<Geodetic> place = members_[to]->aid() != nullptr ? members_[to]->placeAt(t) : std::nullopt;
  if (!place) return;
  Draws draws({link_.seed, std::bit_cast<std::uint64_t>(t), bitsOf(message->from), bitsOf(to), message->body.index()});
  if (std::isfinite(link_.range_m) && WorldFrame(from).toWorld(*place).norm() > link_.range_m) {
    ++traffic_[to].out_of_range;
  } else if (draws.uniform() < link_.loss) {
    ++traffic_[to].lost;
  } else {
    ++traffic_[to].received;
    for (int copies = draws.uniform() < link_.repeats ? 2 : 1; copies > 0; --copies)
      under_way_.insert({t + link_.delay_s, {to, message}});
  }
}

void Fleet::carry(double t, int from) {
  if (members_[from]->aid() == nullptr) return;
  for (Message& sent : members_[from]->aid()->takeOutbox()) {
    const std::optional<Geodetic> place = members_[from]->placeAt(t);
    if (!place) continue;
    const auto message = std::make_shared<const Message>(std::move(sent));
    SentCount& count = traffic_[from].sent.at(message->body.index());
    ++count.messages;
    count.bytes += bytesOf(*message);
    for (int to = 0; to < std::ssize(members_); ++to) {
      if (to != from && message->to.value_or(to) == to) carry(t, message, *place, to);
    }
  }
}

void Fleet::advanceTo(double t) {
  while (true) {
    const auto [frame_t, taker] = earliest(members_, [](FleetMember& member) { return member.nextFrameTime(); });
    const auto [deadline, asker] = earliest(
        members_, [](FleetMember& member) { return member.aid() != nullptr ? member.aid()->deadline() : kNever; });
    const double arrival = under_way_.empty() ? kNever : under_way_.begin()->first;
    const double now = std::min({frame_t, arrival, deadline});
    if (now > t || now == kNever) return;
    if (frame_t == now) {
      members_[taker]->takeFrame();
      carry(now, taker);
    } else if (arrival == now) {
      const Delivery delivery = under_way_.extract(under_way_.begin()).mapped();
      if (members_[delivery.to]->placeAt(now)) members_[delivery.to]->aid()->receive(now, *delivery.message);
      carry(now, delivery.to);
    } else {
      members_[asker]->aid()->conclude();
      carry(now, asker);
    }
  }
}

}  // namespace triptych::nav
