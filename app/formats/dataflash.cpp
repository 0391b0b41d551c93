

#include <set>

#include "app/formats/autopilot_events.h"
#include "app/formats/dataflash_messages.h"
#include "app/formats/parsers.h"
#include "app/formats/record_layout.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

constexpr std::string_view kMark = "\xA3\x95";
constexpr std::size_t kMessageHeadSize = 3;
constexpr std::uint8_t kFormatId = 128;
constexpr std::size_t kFormatSize = 86;

struct Type {
  std::size_t size = 0;
  NumberDecoder decode = nullptr;
  double scale = 1;
};

const std::map<char, Type> kTypesByLetter{{'b', {1, decodeNumber<std::int8_t>}},
                                          {'B', {1, decodeNumber<std::uint8_t>}},
                                          {'M', {1, decodeNumber<std::uint8_t>}},
                                          {'h', {2, decodeNumber<std::int16_t>}},
                                          {'H', {2, decodeNumber<std::uint16_t>}},
                                          {'i', {4, decodeNumber<std::int32_t>}},
                                          {'I', {4, decodeNumber<std::uint32_t>}},
                                          {'q', {8, decodeNumber<std::int64_t>}},
                                          {'Q', {8, decodeNumber<std::uint64_t>}},
                                          {'f', {4, decodeNumber<float>}},
                                          {'d', {8, decodeNumber<double>}},
                                          {'c', {2, decodeNumber<std::int16_t>, 0.01}},
                                          {'C', {2, decodeNumber<std::uint16_t>, 0.01}},
                                          {'e', {4, decodeNumber<std::int32_t>, 0.01}},
                                          {'E', {4, decodeNumber<std::uint32_t>, 0.01}},
                                          {'L', {4, decodeNumber<std::int32_t>, 1e-7}},
                                          {'g', {2}},
                                          {'n', {4}},
                                          {'N', {16}},
                                          {'Z', {64}},
                                          {'a', {64}}};

std::string_view untilNull(std::string_view text) {
  return text.substr(0, text.find('\0'));
}

class DataFlashParser {
 public:
  /// Given a tap, it reads only that channel.
  explicit DataFlashParser(ByteWindow& bytes, ChannelTap* tap = nullptr) : bytes_(bytes), tap_(tap) {
    layouts_[kFormatId] = {"FMT", kFormatSize};
  }

  Streams parse(const std::string& file) {
    Losses damaged;
    bool is_cut = false;
    for (std::size_t at = nextRecord(0); at < bytes_.size();) {
      const auto id = static_cast<std::uint8_t>(bytes_.from(at).at(2));
      const RecordLayout& layout = layouts_.at(id);
      const std::size_t end = at + kMessageHeadSize + layout.size;
      // A record that is not followed by another may have lost bytes, and then the next begins within it.
      const bool is_followed = end <= bytes_.size() && (end + kMark.size() > bytes_.size() ||
                                                        bytes_.from(at).substr(end - at).starts_with(kMark));
      if (const std::size_t inner = is_followed ? end : nextRecord(at + 1); inner >= end) {
        const std::string_view body = bytes_.from(at).substr(kMessageHeadSize, layout.size);
        id == kFormatId ? define(body) : take(id, layout, {layout, body});
      }
      const std::size_t next = nextRecord(is_followed ? end : at + 1);
      is_cut = end > bytes_.size();
      if (next != end && next < bytes_.size()) damaged.add(next < end ? at : end);
      at = next;
    }
    if (layouts_.size() == 1)
      throw InputError("wrong-format", file, "it is not an ArduPilot log",
                       "Give the .bin file from the autopilot's card");
    Streams streams = messages_.finish(file);
    damaged.report(streams.findings, file, "as damaged", "byte");
    events_.addTo(streams.contents);
    for (const auto& [id, instance] : seen_) {
      for (const auto& [field, place] : layouts_.at(id).fields) {
        if (!field.starts_with("Time"))
          streams.contents.channels[channelGroup(layouts_.at(id).name, instance) + "." + field].files = {file};
      }
    }
    if (is_cut) streams.findings.warn("cut-short", file, "the log is cut short. All before the cut is read.");
    return streams;
  }

 private:
  [[nodiscard]] std::size_t nextRecord(std::size_t from) const {
    for (std::size_t at = from; at + kMessageHeadSize <= bytes_.size(); ++at) {
      const std::string_view rest = bytes_.from(at);
      if (rest.size() >= kMessageHeadSize && rest.starts_with(kMark) &&
          layouts_.contains(static_cast<std::uint8_t>(rest[2])))
        return at;
    }
    return bytes_.size();
  }

  void take(std::uint8_t id, const RecordLayout& layout, const Record& record) {
    constexpr double kMostInstances = 32;
    // Early versions give some records no time.
    t_ = record.has("TimeUS") ? record["TimeUS"] / 1e6 : record.valueOr("T", record.valueOr("TimeMS", 1e3 * t_)) / 1e3;
    if (layout.name == "FMTU") return takeUnits(record);
    const double stored = record.valueOr(instance_fields_[id], 0);
    const int instance = stored >= 0 && stored < kMostInstances ? static_cast<int>(stored) : 0;
    if (tap_ != nullptr) {
      if (tap_->group.starts_with(layout.name) && tap_->group == channelGroup(layout.name, instance))
        tap_->add(t_, record[tap_->field]);
      return;
    }
    if (layout.name != "PARM" && layout.name != "UNIT" && layout.name != "MULT") seen_.emplace(id, instance);
    events_.take(layout.name, t_, record);
    messages_.take(layout.name, record);
  }

  /// The unit "#" marks the field that numbers the sensors of one kind.
  void takeUnits(const Record& record) {
    const double id = record["FmtType"];
    if (!(id >= 0 && id <= UINT8_MAX)) return;
    const std::vector<std::string>& names = field_names_[static_cast<std::uint8_t>(id)];
    if (const std::size_t at = record.text("UnitIds").find('#'); at < names.size())
      instance_fields_[static_cast<std::uint8_t>(id)] = names[at];
  }

  /// A message whose fields do not add up to its size can still be passed over.
  void define(std::string_view body) {
    ByteReader reader(body);
    const auto id = reader.read<std::uint8_t>();
    const auto size = reader.read<std::uint8_t>();
    if (id == kFormatId || size < kMessageHeadSize) return;
    RecordLayout layout{std::string(untilNull(reader.take(4)))};
    const std::string_view types = untilNull(reader.take(16));
    const Words names = split(untilNull(reader.rest()), ",");
    field_names_[id] = {names.begin(), names.end()};
    for (std::size_t i = 0; i < std::min(types.size(), names.size()) && kTypesByLetter.contains(types[i]); ++i) {
      const Type& type = kTypesByLetter.at(types[i]);
      if (type.decode != nullptr) layout.fields[std::string(names[i])] = {layout.size, type.decode, type.scale};
      if (types[i] == 'N' || types[i] == 'Z') layout.texts[std::string(names[i])] = {layout.size, type.size};
      layout.size += type.size;
    }
    layouts_[id] = layout.size == size - kMessageHeadSize ? layout : RecordLayout{"", size - kMessageHeadSize};
  }

  ByteWindow& bytes_;
  std::map<std::uint8_t, RecordLayout> layouts_;
  DataFlashMessages messages_;
  ChannelTap* tap_;
  DataFlashEvents events_;
  std::map<std::uint8_t, std::vector<std::string>> field_names_;
  std::map<std::uint8_t, std::string> instance_fields_;
  std::set<std::pair<std::uint8_t, int>> seen_;  ///< Each message and instance that has a record.
  double t_ = 0;
};

}  // namespace

ChannelValues readDataFlashChannel(ByteWindow bytes, const std::string& name) {
  ChannelTap tap(name);
  DataFlashParser(bytes, &tap).parse(name);
  return std::move(tap.values);
}

Streams parseDataFlash(ByteWindow bytes, const std::string& file) {
  Streams streams = DataFlashParser(bytes).parse(file);
  tidy(streams, file);
  return streams;
}

}  // namespace triptych::app
