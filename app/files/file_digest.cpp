#include "app/files/file_digest.h"

#include <ctime>
#include <fstream>
#include <map>
#include <memory>
#include <vector>

#include <fmt/core.h>
#include <sys/stat.h>
#include <xxhash.h>

namespace triptych::app {
namespace {

std::string digestOfContent(const std::filesystem::path& file, const Progress& progress) {
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(), XXH3_freeState);
  XXH3_64bits_reset(state.get());
  std::ifstream stream(file, std::ios::binary);
  std::vector<char> block(std::size_t{1} << 18U);
  while (stream) {
    progress.throwIfCancelled();
    stream.read(block.data(), std::ssize(block));
    XXH3_64bits_update(state.get(), block.data(), stream.gcount());
  }
  return stream.eof() ? fmt::format("{:016x}", XXH3_64bits_digest(state.get())) : "";
}

}  // namespace

// Digests are cached by inode, size and timestamps. Every write changes the ctime, which no program can set back.
std::string digestOfFile(const std::filesystem::path& file, const Progress& progress) {
  constexpr std::time_t kCoarsestClock = 3;  // s. Writes within one tick of a file system's clock share a ctime.
  static std::mutex mutex;
  static std::map<std::string, std::string> known;
  progress.throwIfCancelled();
  struct stat status {};
  if (stat(file.c_str(), &status) != 0 || !S_ISREG(status.st_mode) || status.st_size == 0)
    return S_ISREG(status.st_mode) ? "empty" : "";
  const std::string stamp =
      fmt::format("{} {} {} {}.{} {}.{}", status.st_dev, status.st_ino, status.st_size, status.st_ctim.tv_sec,
                  status.st_ctim.tv_nsec, status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
  const bool is_settled = std::time(nullptr) - status.st_ctim.tv_sec > kCoarsestClock;
  if (const std::scoped_lock lock(mutex); known.contains(stamp)) return known.at(stamp);
  std::string digest = digestOfContent(file, progress);
  const std::scoped_lock lock(mutex);
  if (is_settled && !digest.empty()) known[stamp] = digest;
  return digest;
}

std::string openingOf(const std::filesystem::path& file, std::size_t bytes) {
  if (std::error_code error; !std::filesystem::is_regular_file(file, error)) return "";
  std::string opening(bytes, '\0');
  opening.resize(std::ifstream(file, std::ios::binary).read(opening.data(), std::ssize(opening)).gcount());
  return opening;
}

}  // namespace triptych::app
