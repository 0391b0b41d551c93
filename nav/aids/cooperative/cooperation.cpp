#include "nav/aids/cooperative/cooperation.h"

namespace triptych::nav {

std::int64_t Traffic::bytes() const {
  std::int64_t sum = 0;
  for (const SentCount& kind : sent) sum += kind.bytes;
  return sum;
}

Traffic& Traffic::operator+=(const Traffic& other) {
  for (std::size_t kind = 0; kind < sent.size(); ++kind) {
    sent[kind].messages += other.sent[kind].messages;
    sent[kind].bytes += other.sent[kind].bytes;
  }
  received += other.received;
  lost += other.lost;
  out_of_range += other.out_of_range;
  return *this;
}

}  // namespace triptych::nav
