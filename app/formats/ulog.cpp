#include <charconv>

#include <fmt/core.h>

#include "app/formats/autopilot_events.h"
#include "app/formats/parsers.h"
#include "app/formats/record_layout.h"
#include "app/formats/ulog_topics.h"
#include "app/formats/words.h"
#include "nav/geometry/rotation.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::size_t kFileHeaderSize = 16;
constexpr std::size_t kHeaderSize = 3;
constexpr std::size_t kLargestMessage = 0xFFFF;
constexpr std::size_t kLongestName = 200;

const std::map<std::string_view, std::pair<std::size_t, NumberDecoder>> kTypesByName{
    {"int8_t", {1, decodeNumber<std::int8_t>}},   {"uint8_t", {1, decodeNumber<std::uint8_t>}},
    {"int16_t", {2, decodeNumber<std::int16_t>}}, {"uint16_t", {2, decodeNumber<std::uint16_t>}},
    {"int32_t", {4, decodeNumber<std::int32_t>}}, {"uint32_t", {4, decodeNumber<std::uint32_t>}},
    {"int64_t", {8, decodeNumber<std::int64_t>}}, {"uint64_t", {8, decodeNumber<std::uint64_t>}},
    {"float", {4, decodeNumber<float>}},          {"double", {8, decodeNumber<double>}},
    {"bool", {1, decodeNumber<std::uint8_t>}},    {"char", {1, decodeNumber<std::uint8_t>}}};

struct Format {
  RecordLayout layout;
  std::size_t unpadded_size = 0;  ///< Padding at the end is not always written.
};

/// The log's formats, which may hold one another.
class Formats {
 public:
  void define(std::string_view text) {
    if (const std::size_t colon = text.find(':'); colon != std::string_view::npos)
      definitions_.emplace(text.substr(0, colon), text.substr(colon + 1));
  }

  const Format& of(const std::string& name, int depth = 0) {
    constexpr int kDeepest = 16;
    if (const auto known = formats_.find(name); known != formats_.end()) return known->second;
    if (depth > kDeepest || !definitions_.contains(name)) throw DamagedRecord();
    // Taken out first, so that one that is unsound is tried only once.
    const std::string definition = definitions_.extract(name).mapped();
    Format format{{name}};
    for (const std::string_view field : wordsOf(definition, ";")) add(field, depth, format);
    return formats_[name] = std::move(format);
  }

 private:
  void add(std::string_view field, int depth, Format& format) {
    constexpr std::size_t kLongestVector = 36;
    constexpr std::size_t kMostFields = 1000;
    const Words words = wordsOf(field, " []");
    std::size_t count = 1;
    if (words.size() == 3) std::from_chars(words[1].data(), words[1].data() + words[1].size(), count);
    if (words.size() < 2 || count > kLargestMessage) throw DamagedRecord();
    RecordLayout& layout = format.layout;
    const auto type = kTypesByName.find(words[0]);
    const std::size_t size =
        type != kTypesByName.end() ? type->second.first : of(std::string(words[0]), depth + 1).layout.size;
    const bool is_numeric = words[0] != "char" && !words.back().starts_with("_padding");
    for (std::size_t i = 0; is_numeric && i < std::min(count, kLongestVector) && layout.fields.size() < kMostFields;
         ++i) {
      const std::string name = words.size() == 3 ? fmt::format("{}[{}]", words.back(), i) : std::string(words.back());
      if (type != kTypesByName.end()) {
        layout.fields[name] = {layout.size + i * size, type->second.second};
        continue;
      }
      for (const auto& [inner, place] : of(std::string(words[0])).layout.fields) {
        if (name.size() + inner.size() < kLongestName)
          layout.fields[fmt::format("{}.{}", name, inner)] = {layout.size + i * size + place.offset, place.decode};
      }
    }
    layout.size += count * size;
    if (layout.size > kLargestMessage) throw DamagedRecord();
    if (!words.back().starts_with("_padding")) format.unpadded_size = layout.size;
  }

  std::map<std::string, std::string> definitions_;
  std::map<std::string, Format> formats_;
};

class UlogParser {
 public:
  /// Given a tap, it reads only that channel.
  UlogParser(ByteWindow& bytes, const std::string& file, ChannelTap* tap = nullptr)
      : bytes_(bytes), file_(file), tap_(tap) {}

  Streams parse() {
    bool is_cut = false;
    for (std::size_t at = kFileHeaderSize; at < bytes_.size();) {
      const auto message = messageAt(at);
      const auto appended = std::ranges::upper_bound(appended_, at);
      if (appended != appended_.end() && (!message || at + kHeaderSize + message->size() > *appended) &&
          *appended - at <= kLargestMessage) {
        at = *appended;  // The message before appended data may be unfinished.
      } else if (message) {
        take(at, *message);
        at += kHeaderSize + message->size();
      } else {
        const std::size_t next = nextData(at + 1);
        is_cut = next == bytes_.size();
        if (!is_cut) damaged_.add(at);
        at = next;
      }
    }
    Streams streams = topics_.finish(parameters_, file_);
    accountFor(streams.account);
    listChannels(streams);
    damaged_.report(streams.findings, file_, "as damaged", "byte");
    if (is_cut) streams.findings.warn("cut-short", file_, "the log is cut short. All before the cut is read.");
    return streams;
  }

 private:
  struct Subscription {
    const Format* format = nullptr;
    int instance = 0;  ///< Among the sensors of its kind.
    bool is_read = false;
    bool has_records = false;
  };

  void listChannels(Streams& streams) {
    streams.contents = std::move(contents_);
    std::ranges::stable_sort(streams.contents.events, {}, &LogEvent::t);
    for (const auto& [id, subscription] : subscriptions_) {
      const RecordLayout& layout = subscription.format->layout;
      for (const auto& [field, place] : layout.fields) {
        if (subscription.has_records && field != "timestamp")
          streams.contents.channels[channelGroup(layout.name, subscription.instance) + "." + field].files = {file_};
      }
    }
    // Nobody reads a quaternion.
    for (int axis = 0; axis < 3 && !streams.attitudes.empty(); ++axis) {
      ChannelValues& values =
          streams.contents.channels[fmt::format("vehicle_attitude.{}_deg", std::array{"roll", "pitch", "yaw"}.at(axis))]
              .values;
      for (const Attitude& attitude : streams.attitudes)
        values.emplace_back(attitude.t, degrees(nav::rpyFromRotation(attitude.rotation)[axis]));
    }
  }

  void takeData(ByteReader& reader) {
    auto& [format, instance, is_read, has_records] = subscriptions_.at(reader.read<std::uint16_t>());
    const std::string& topic = format->layout.name;
    const Record record(format->layout, reader.rest());
    has_records = true;
    if (tap_ != nullptr) {
      if (tap_->group.starts_with(topic) && tap_->group == channelGroup(topic, instance))
        tap_->add(record["timestamp"] * 1e-6, record[tap_->field]);
    } else if (is_read) {
      topics_.take(topic, record);
    } else if (topic == "vehicle_status") {
      addPx4Status(record["timestamp"] * 1e-6, record, contents_);
    }
  }

  /// Its level is a digit, as in syslog.
  void takeText(ByteReader& reader, bool has_tag) {
    const bool is_error = reader.read<char>() <= '3';
    reader.take(has_tag ? 2 : 0);
    const double t = static_cast<double>(reader.read<std::uint64_t>()) * 1e-6;
    contents_.addEvent({t, is_error ? LogEvent::Kind::kError : LogEvent::Kind::kMessage,
                        std::string(reader.rest().substr(0, reader.rest().find_last_not_of("\t\n ") + 1))});
  }

  void accountFor(Account& account) const {
    for (const auto& [id, subscription] : subscriptions_) {
      const std::string& topic = subscription.format->layout.name;
      if (!subscription.has_records) continue;
      account.entries.push_back(
          {file_, subscription.instance == 0 ? topic : fmt::format("{} {}", topic, subscription.instance),
           subscription.is_read && topics_.hasUsed(topic) ? ""
           : UlogTopics::knows(topic)                     ? kAnotherIsUsed
                                                          : kNotForNavigation});
    }
  }

  /// Nothing unless it is whole, and of a size that its kind can have.
  [[nodiscard]] std::optional<std::string_view> messageAt(std::size_t at) const {
    ByteReader reader(bytes_.from(at));
    if (reader.rest().size() < kHeaderSize) return std::nullopt;
    const auto size = reader.read<std::uint16_t>();
    const auto kind = reader.read<char>();
    if (kind < 'A' || kind > 'Z' || size == 0 || size > reader.rest().size()) return std::nullopt;
    const std::string_view message = reader.take(size);
    if (kind != 'D')
      return reader.rest().size() < kHeaderSize || (reader.rest()[2] >= 'A' && reader.rest()[2] <= 'Z')
                 ? std::optional(message)
                 : std::nullopt;
    const auto found = size < 2 ? subscriptions_.end() : subscriptions_.find(ByteReader(message).read<std::uint16_t>());
    if (found == subscriptions_.end()) return std::nullopt;
    const Format& format = *found->second.format;
    return size - 2U >= format.unpadded_size && size - 2U <= format.layout.size ? std::optional(message) : std::nullopt;
  }

  [[nodiscard]] std::size_t nextData(std::size_t at) const {
    for (; at + kHeaderSize <= bytes_.size(); ++at) {
      if (bytes_.from(at + 2).starts_with('D') && messageAt(at)) return at;
    }
    return bytes_.size();
  }

  void take(std::size_t at, std::string_view message) {
    ByteReader reader(message);
    try {
      const char kind = bytes_.from(at)[2];
      if (kind == 'B' && at == kFileHeaderSize) {
        takeFlags(reader);
      } else if (kind == 'F') {
        formats_.define(message);
      } else if (kind == 'P') {
        const Words key = wordsOf(reader.take(reader.read<std::uint8_t>()));
        if (key.size() == 2 && key[0] == "float") parameters_[std::string(key[1])] = reader.read<float>();
      } else if (kind == 'A') {
        const int instance = reader.read<std::uint8_t>();
        const auto id = reader.read<std::uint16_t>();
        const std::string topic(reader.rest());
        subscriptions_[id] = {&formats_.of(topic), instance, instance == 0 && UlogTopics::knows(topic)};
      } else if (kind == 'D') {
        takeData(reader);
      } else if (kind == 'L' || kind == 'C') {
        takeText(reader, kind == 'C');
      }
    } catch (const DamagedRecord&) {
      damaged_.add(at);
    }
  }

  void takeFlags(ByteReader& reader) {
    constexpr std::uint64_t kHasAppendedData = 1;
    reader.take(8);
    if ((reader.read<std::uint64_t>() & ~kHasAppendedData) != 0)
      throw InputError("newer-format", file_, "it uses a feature of ULog that this Triptych does not know",
                       "Upgrade Triptych");
    for (int i = 0; i < 3; ++i) {
      if (const auto offset = reader.read<std::uint64_t>(); offset > 0) appended_.push_back(offset);
    }
    std::ranges::sort(appended_);
  }

  ByteWindow& bytes_;
  const std::string& file_;
  ChannelTap* tap_;
  LogContents contents_;
  Formats formats_;
  std::map<std::uint16_t, Subscription> subscriptions_;
  std::vector<std::uint64_t> appended_;
  UlogTopics topics_;
  Parameters parameters_;
  Losses damaged_;
};

}  // namespace

ChannelValues readUlogChannel(ByteWindow bytes, const std::string& name) {
  ChannelTap tap(name);
  UlogParser(bytes, name, &tap).parse();
  return std::move(tap.values);
}

Streams parseUlog(ByteWindow bytes, const std::string& file) {
  if (!bytes.from(0).starts_with("ULog\x01\x12\x35"))
    throw InputError("wrong-format", file, "it does not begin as a ULog does",
                     "Copy it from the autopilot again, and decrypt it if need be");
  Streams streams = UlogParser(bytes, file).parse();
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
