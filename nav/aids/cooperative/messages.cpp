#include "nav/aids/cooperative/messages.h"

namespace triptych::nav {
namespace {

constexpr std::int64_t kWhole = 4;
constexpr std::int64_t kReal = 8;
constexpr std::int64_t kFeature = 152;

std::int64_t ofSymmetric(const MatrixXd& matrix) {
  return kReal * matrix.rows() * (matrix.rows() + 1) / 2;
}

std::int64_t sizeOf(const ErrorGraph::Sum& sum) {
  std::int64_t bytes = 0;
  for (const ErrorGraph::Arc& arc : sum) bytes += 2 * kWhole + kReal * arc.weight.size();
  return bytes;
}

std::int64_t sizeOf(const ErrorGraph::Nodes& nodes) {
  std::int64_t bytes = 0;
  for (const auto& node : nodes) bytes += 2 * kWhole + sizeOf(node->arcs) + ofSymmetric(node->noise);
  return bytes;
}

std::int64_t sizeOf(const ErrorGraph::Held& held) {
  return 2 * kWhole * std::ssize(held);
}

std::int64_t sizeOf(const SharedError& error) {
  std::int64_t bytes =
      ofSymmetric(error.covariance) + sizeOf(error.sum) + sizeOf(error.nodes) + sizeOf(error.split.given_up);
  for (const auto& entry : error.split.by_event) bytes += 3 * kWhole + kReal * entry.second.size();
  for (const auto& entry : error.split.rest) bytes += kWhole + ofSymmetric(entry.second);
  return bytes;
}

std::int64_t sizeOf(const SentFrame& frame) {
  constexpr std::int64_t kPoseAndCamera = (7 + 9) * kReal + 2 * kWhole;
  return kWhole + kPoseAndCamera + kFeature * static_cast<std::int64_t>(frame.features->count());
}

std::int64_t sizeOf(const Query& query) {
  return 2 * kWhole + sizeOf(query.frame) + ofSymmetric(query.position_covariance) + sizeOf(query.held);
}

std::int64_t sizeOf(const Reply& reply) {
  std::int64_t bytes = 2 * kWhole + sizeOf(reply.error) + sizeOf(reply.held);
  for (const SentFrame& frame : reply.frames) bytes += sizeOf(frame);
  return bytes;
}

std::int64_t sizeOf(const Notice& notice) {
  return kWhole + sizeOf(notice.nodes);
}

std::int64_t sizeOf(const Correction& correction) {
  return 8 * kWhole + sizeOf(correction.innovation) + kReal * correction.value.size();
}

}  // namespace

std::int64_t bytesOf(const Message& message) {
  constexpr std::int64_t kHeader = 3 * kWhole + 3 * kReal;
  return kHeader + std::visit([](const auto& body) { return sizeOf(body); }, message.body);
}

}  // namespace triptych::nav
