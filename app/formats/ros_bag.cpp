#include <map>

#include "app/formats/bags.h"
#include "app/formats/byte_reader.h"
#include "app/formats/decompression.h"
#include "app/formats/streams.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::string_view kBagMagic = "#ROSBAG V2.0\n";
constexpr std::string_view kMessageOp = "\x02";
constexpr std::string_view kChunkOp = "\x05";
constexpr std::string_view kConnectionOp = "\x07";

/// A record's "name=value" fields.
class Header {
 public:
  explicit Header(std::string_view bytes) {
    for (ByteReader reader(bytes); !reader.isEmpty();) {
      const std::string_view field = reader.counted();
      const std::size_t equals = field.find('=');
      if (equals == std::string_view::npos) throw DamagedRecord();
      fields_[field.substr(0, equals)] = field.substr(equals + 1);
    }
  }

  std::string_view operator[](std::string_view name) const {
    if (!fields_.contains(name)) throw DamagedRecord();
    return fields_.at(name);
  }
  [[nodiscard]] std::uint32_t number(std::string_view name) const {
    return ByteReader((*this)[name]).read<std::uint32_t>();
  }

 private:
  std::map<std::string_view, std::string_view> fields_;
};

class BagParser {
 public:
  BagParser(std::istream& stream, const std::string& file, const BagVisitor& visit)
      : stream_(stream), file_(file), visit_(visit) {}

  void parse(Findings& findings) {
    while (stream_.peek() != std::istream::traits_type::eof()) {
      at_ = static_cast<std::size_t>(stream_.tellg());
      const std::string header_bytes = readCounted();
      const std::string data = readCounted();
      try {
        const Header header(header_bytes);
        if (header["op"] == kChunkOp) {
          takeChunk(header, data);
        } else if (!is_cut_) {
          take(header, data);
        }
      } catch (const DamagedRecord&) {
        if (!is_cut_) damaged_.add(at_);
      }
    }
    damaged_.report(findings, file_, "as damaged", "byte");
    if (is_cut_) findings.warn("cut-short", file_, "the bag is cut short. All before the cut is read.");
  }

 private:
  std::string readCounted() {
    const std::string count = readUpTo(stream_, 4);
    const std::size_t size = count.size() == 4 ? ByteReader(count).read<std::uint32_t>() : 1;
    checkLength(size, file_, at_);
    std::string bytes = readUpTo(stream_, size);
    is_cut_ |= bytes.size() < size;
    return bytes;
  }

  void takeChunk(const Header& header, std::string_view packed) {
    checkLength(header.number("size"), file_, at_);
    // A chunk that was never closed has no sizes, and runs to the end of the file.
    const bool is_open = packed.empty() && header.number("size") == 0;
    is_cut_ |= is_open;
    const auto records = is_open ? decompress(header["compression"], readUpTo(stream_, kLargestRecord), kLargestRecord)
                                 : decompress(header["compression"], packed, header.number("size"));
    if (!records || (records->size() < header.number("size") && !is_cut_)) damaged_.add(at_);
    if (records) takeRecords(*records);
  }

  void takeRecords(std::string_view records) {
    constexpr std::string_view kMessageStart("\x26\0\0\0", 4);  // The size of every message's header.
    while (!records.empty()) {
      try {
        ByteReader reader(records);
        const Header header(reader.counted());
        take(header, reader.counted());
        records = reader.rest();
      } catch (const DamagedRecord&) {
        records.remove_prefix(std::min(records.find(kMessageStart, 1), records.size()));
        if (!is_cut_) damaged_.add(at_);
      }
    }
  }

  void take(const Header& header, std::string_view data) {
    if (header["op"] == kConnectionOp) {
      connections_[header.number("conn")] = {std::string(header["topic"]), std::string(Header(data)["type"])};
    } else if (header["op"] == kMessageOp) {
      const auto connection = connections_.find(header.number("conn"));
      if (connection == connections_.end()) throw DamagedRecord();
      ByteReader time(header["time"]);
      const double seconds = time.read<std::uint32_t>();
      visit_({connection->second.first, connection->second.second, false, seconds + 1e-9 * time.read<std::uint32_t>(),
              data});
    }
  }

  std::istream& stream_;
  const std::string& file_;
  const BagVisitor& visit_;
  std::size_t at_ = 0;
  bool is_cut_ = false;
  Losses damaged_;
  std::map<std::uint32_t, std::pair<std::string, std::string>> connections_;  ///< Topic and type.
};

}  // namespace

void readRosBag(std::istream& stream, const std::string& file, const BagVisitor& visit, Findings& findings) {
  if (readUpTo(stream, kBagMagic.size()) != kBagMagic)
    throw InputError("wrong-format", file, "it is not a ROS bag of version 2.0", "Convert it with rosbag fix");
  BagParser(stream, file, visit).parse(findings);
}

}  // namespace triptych::app
