#include "mosaic/checkpoints/checkpoint_store.h"

#include <cstring>
#include <fstream>
#include <random>

#include <fmt/core.h>
#include <xxhash.h>

#include "nav/job/input_error.h"

namespace triptych::mosaic {
namespace {

namespace fs = std::filesystem;

/// Each file ends with a checksum, since a power cut may leave it incomplete.
constexpr std::size_t kChecksumSize = 16;

}  // namespace

std::string digestOf(std::string_view bytes) {
  return fmt::format("{:016x}", XXH3_64bits(bytes.data(), bytes.size()));
}

std::optional<std::string> CheckpointStore::load(const std::string& name) const {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(folder_ / name, error);
  if (error || size < kChecksumSize) return std::nullopt;
  std::string bytes(size, '\0');
  std::ifstream(folder_ / name, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  if (!bytes.ends_with(digestOf({bytes.data(), size - kChecksumSize}))) return std::nullopt;
  bytes.resize(size - kChecksumSize);
  return bytes;
}

void CheckpointStore::save(const std::string& name, std::string_view bytes) const {
  std::error_code error;
  fs::create_directories(folder_, error);
  const fs::path draft = folder_ / fmt::format(".{}-{:x}", name, std::random_device()());
  std::ofstream stream(draft, std::ios::binary);
  stream << bytes << digestOf(bytes);
  stream.close();
  if (stream) fs::rename(draft, folder_ / name, error);
  if (stream && !error) return;
  const std::string cause = stream ? error.message() : std::strerror(errno);
  fs::remove(draft, error);
  throw writeFailure(folder_.string(), cause);
}

std::vector<std::string> CheckpointStore::names() const {
  std::vector<std::string> found;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(folder_, absent)) {
    if (std::string name = entry.path().filename(); !name.starts_with('.')) found.push_back(std::move(name));
  }
  return found;
}

void CheckpointStore::clear() const {
  std::error_code ignored;
  fs::remove_all(folder_, ignored);
}

}  // namespace triptych::mosaic
