#include <map>

#include <zlib.h>

#include "app/formats/bags.h"
#include "app/formats/byte_reader.h"
#include "app/formats/decompression.h"
#include "app/formats/streams.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::string_view kMcapMagic = "\x89MCAP0\r\n";
constexpr std::size_t kRecordHeadSize = 9;
enum Opcode : std::uint8_t { kFooter = 2, kSchema = 3, kChannel = 4, kMessage = 5, kChunk = 6, kDataEnd = 15 };

class McapParser {
 public:
  McapParser(const std::string& file, const BagVisitor& visit) : file_(file), visit_(visit) {}

  void parse(std::istream& stream, Findings& findings) {
    for (at_ = kMcapMagic.size(); !is_cut_;) {
      const std::string header = readUpTo(stream, kRecordHeadSize);
      is_cut_ = header.size() < kRecordHeadSize;
      if (is_cut_ || header[0] == kDataEnd || header[0] == kFooter) break;
      const auto size = ByteReader(std::string_view(header).substr(1)).read<std::uint64_t>();
      checkLength(size, file_, at_);
      const std::string body = readUpTo(stream, size);
      is_cut_ = body.size() < size;
      guarded([&] {
        if (header[0] == kChunk) return takeChunk(ByteReader(body));
        if (!is_cut_) take(static_cast<std::uint8_t>(header[0]), ByteReader(body));
      });
      at_ += kRecordHeadSize + size;
    }
    damaged_.report(findings, file_, "as damaged", "byte");
    if (is_cut_) findings.warn("cut-short", file_, "the bag is cut short. All before the cut is read.");
    if (has_wrong_sum_)
      findings.warn("chunk-checksum-wrong", file_, "a chunk fails its checksum, so some of its values may be wrong.");
  }

 private:
  struct Channel {
    std::string topic;
    std::string type;
    bool is_cdr = false;
  };

  void guarded(const std::function<void()>& step) {
    try {
      step();
    } catch (const DamagedRecord&) {
      if (!is_cut_) damaged_.add(at_);
    }
  }

  void takeChunk(ByteReader chunk) {
    chunk.take(16);  // Start and end times.
    const auto size = chunk.read<std::uint64_t>();
    checkLength(size, file_, at_);
    const auto sum = chunk.read<std::uint32_t>();
    const std::string_view method = chunk.counted();
    const auto packed_size = chunk.read<std::uint64_t>();
    const auto records = decompress(method, chunk.rest().substr(0, packed_size), size);
    if (!records || (records->empty() && size > 0)) throw DamagedRecord();
    has_wrong_sum_ |=
        sum != 0 && !is_cut_ && sum != crc32_z(0, reinterpret_cast<const Bytef*>(records->data()), records->size());
    for (ByteReader reader(*records); !reader.isEmpty();) {
      const auto opcode = reader.read<std::uint8_t>();
      const ByteReader body(reader.take(reader.read<std::uint64_t>()));
      guarded([&] { take(opcode, body); });
    }
  }

  void take(std::uint8_t opcode, ByteReader body) {
    if (opcode < kSchema || opcode > kMessage) return;
    const auto id = body.read<std::uint16_t>();
    if (opcode == kSchema) {
      types_[id] = plainRosType(std::string(body.counted()));
    } else if (opcode == kChannel) {
      const std::string& type = types_[body.read<std::uint16_t>()];
      const std::string_view topic = body.counted();
      const std::string_view encoding = body.counted();
      channels_[id] = {std::string(topic), encoding == "cdr" || encoding == "ros1" ? type : "", encoding == "cdr"};
    } else {
      if (!channels_.contains(id)) throw DamagedRecord();
      body.take(4);  // Sequence number.
      const double t = 1e-9 * static_cast<double>(body.read<std::uint64_t>());
      body.take(8);  // When it was published.
      const Channel& channel = channels_.at(id);
      visitUnpacked({channel.topic, channel.type, channel.is_cdr, t, body.rest()}, visit_);
    }
  }

  const std::string& file_;
  const BagVisitor& visit_;
  std::size_t at_ = 0;
  bool is_cut_ = false;
  bool has_wrong_sum_ = false;
  Losses damaged_;
  std::map<std::uint16_t, std::string> types_;
  std::map<std::uint16_t, Channel> channels_;
};

}  // namespace

void readMcap(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings) {
  if (readUpTo(stream, kMcapMagic.size()) != kMcapMagic)
    throw InputError("wrong-format", file, "it does not begin as an MCAP file does", "Copy it again");
  McapParser(file, visit).parse(stream, findings);
}

}  // namespace triptych::app
