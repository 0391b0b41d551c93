// Preloaded into a program, it kills that at the step that TRIPTYCH_KILL_AT gives. A step is a call that changes a
// file. A program that lives says how many it took.

#include <atomic>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include <dlfcn.h>
#include <sys/stat.h>
#include <sys/uio.h>

namespace {

std::atomic<long> steps = 0;

template <typename Function, typename... Arguments>
auto step(Function* /*ours*/, const char* name, Arguments... arguments) {
  const char* fatal = std::getenv("TRIPTYCH_KILL_AT");
  if (++steps == std::atol(fatal != nullptr ? fatal : "0")) std::raise(SIGKILL);
  return reinterpret_cast<Function*>(dlsym(RTLD_NEXT, name))(arguments...);
}

[[gnu::destructor]] void report() {
  std::printf("%ld\n", steps.load());
}

}  // namespace

extern "C" {
ssize_t write(int file, const void* bytes, size_t size) {
  return step(write, "write", file, bytes, size);
}
ssize_t writev(int file, const iovec* parts, int count) {
  return step(writev, "writev", file, parts, count);
}
ssize_t pwrite64(int file, const void* bytes, size_t size, off64_t at) {
  return step(pwrite64, "pwrite64", file, bytes, size, at);
}
size_t fwrite(const void* items, size_t size, size_t count, FILE* file) {
  return step(fwrite, "fwrite", items, size, count, file);
}
int fsync(int file) {
  return step(fsync, "fsync", file);
}
int mkdir(const char* path, mode_t mode) noexcept {
  return step(mkdir, "mkdir", path, mode);
}
int rename(const char* from, const char* to) noexcept {
  return step(rename, "rename", from, to);
}
int symlink(const char* target, const char* path) noexcept {
  return step(symlink, "symlink", target, path);
}
int link(const char* from, const char* to) noexcept {
  return step(link, "link", from, to);
}
int remove(const char* path) noexcept {
  return step(remove, "remove", path);
}
int unlink(const char* path) noexcept {
  return step(unlink, "unlink", path);
}
}
