#include "app/formats/decompression.h"

#include <memory>

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <zstd.h>

#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::size_t kStep = std::size_t{1} << 16U;

/// `fill(where, room)` returns how many bytes it wrote, and zero at the end.
template <typename Fill>
std::string gather(std::size_t most, const Fill& fill) {
  std::string bytes;
  for (std::size_t given = 1; given > 0 && bytes.size() < most;) {
    const std::size_t before = bytes.size();
    bytes.resize(std::min(before + kStep, most));
    given = fill(bytes.data() + before, bytes.size() - before);
    bytes.resize(before + given);
  }
  return bytes;
}

std::string fromBz2(std::string_view packed, std::size_t size) {
  bz_stream stream{.next_in = const_cast<char*>(packed.data()), .avail_in = static_cast<unsigned>(packed.size())};
  int status = BZ2_bzDecompressInit(&stream, 0, 0);
  const std::unique_ptr<bz_stream, decltype(&BZ2_bzDecompressEnd)> closer(&stream, BZ2_bzDecompressEnd);
  return gather(size, [&](char* where, std::size_t room) -> std::size_t {
    stream.next_out = where;
    stream.avail_out = static_cast<unsigned>(room);
    if (status == BZ_OK) status = BZ2_bzDecompress(&stream);
    return room - stream.avail_out;
  });
}

std::string fromLz4(std::string_view packed, std::size_t size) {
  LZ4F_dctx* context = nullptr;
  LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
  const std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> closer(context,
                                                                                    LZ4F_freeDecompressionContext);
  return gather(size, [&](char* where, std::size_t room) -> std::size_t {
    std::size_t taken = packed.size();
    if (LZ4F_isError(LZ4F_decompress(context, where, &room, packed.data(), &taken, nullptr)) != 0) return 0;
    packed.remove_prefix(taken);
    return room;
  });
}

std::string fromZstd(std::string_view packed, std::size_t size) {
  const std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context(ZSTD_createDCtx(), ZSTD_freeDCtx);
  ZSTD_inBuffer in{packed.data(), packed.size(), 0};
  return gather(size, [&](char* where, std::size_t room) -> std::size_t {
    ZSTD_outBuffer out{where, room, 0};
    return ZSTD_isError(ZSTD_decompressStream(context.get(), &out, &in)) != 0 ? 0 : out.pos;
  });
}

}  // namespace

void checkLength(std::uint64_t length, const std::string& file, std::uint64_t at) {
  if (length > kLargestRecord)
    throw InputError("past-limit", fmt::format("{}, byte {}", file, at),
                     phrase("a record claims {} bytes, past the limit of {} MB", length, kLargestRecord >> 20U),
                     "Recover the file with rosbag reindex or mcap recover, or write it with smaller chunks");
}

std::string readUpTo(std::istream& stream, std::size_t count) {
  return gather(count, [&](char* where, std::size_t room) {
    return static_cast<std::size_t>(stream.read(where, static_cast<std::streamsize>(room)).gcount());
  });
}

std::optional<std::string> decompress(std::string_view method, std::string_view packed, std::size_t size) {
  if (method.empty() || method == "none") return std::string(packed);
  if (method == "bz2") return fromBz2(packed, size);
  if (method == "lz4") return fromLz4(packed, size);
  if (method == "zstd") return fromZstd(packed, size);
  return std::nullopt;
}

}  // namespace triptych::app
