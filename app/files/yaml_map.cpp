#include "app/files/yaml_map.h"

#include <map>
#include <set>

#include <fmt/core.h>
#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

namespace triptych::app {
namespace {

struct Document {
  std::string file;
  std::map<int, std::pair<std::string, std::string>> unread;  ///< By offset in the file.
  std::map<std::string, bool> replaced;  ///< The numbers that take `replacement`, and whether each was asked for.
  double replacement = 0;
  bool was_changed = false;
  std::set<int> listed;  ///< Offsets of the keys seen so far, so that reopening a section does not mark them unread.
};

}  // namespace

struct YamlMap::Level {
  std::shared_ptr<Document> document;
  YAML::Node node;
  std::string prefix;  ///< Such as "camera.".

  [[nodiscard]] std::string place(const YAML::Mark& mark) const {
    return mark.is_null() ? document->file : lineOf(document->file, mark.line + 1);
  }

  /// The key's own node, and its value.
  [[nodiscard]] std::optional<std::pair<YAML::Node, YAML::Node>> find(const std::string& key) const {
    for (const auto& entry : node) {
      if (entry.first.Scalar() != key) continue;
      document->unread.erase(entry.first.Mark().pos);
      return std::pair(entry.first, entry.second);
    }
    return std::nullopt;
  }

  [[nodiscard]] YAML::Node at(const std::string& key) const {
    const auto entry = find(key);
    if (!entry || entry->second.IsNull())
      throw InputError("key-missing", place((entry ? entry->first : node).Mark()),
                       phrase("{}{} is missing", prefix, key), "Add it, with its value");
    return entry->second;
  }

  [[nodiscard]] double numberOf(const YAML::Node& value, const std::string& key) const {
    const std::optional<double> number = parseNumber(value.Scalar());
    if (!number) {
      throw InputError("not-a-number", place(value.Mark()),
                       phrase("{}{} is \"{}\", not a number", prefix, key, value.Scalar()),
                       "Write a number with a decimal point and no unit");
    }
    return *number;
  }
};

YamlMap::YamlMap(std::shared_ptr<const Level> level) : level_(std::move(level)) {
  const std::string& prefix = level_->prefix;
  if (!level_->node.IsMap()) {
    throw InputError("wrong-type", level_->place(level_->node.Mark()),
                     phrase("{} holds no settings", prefix.empty() ? "the file" : prefix.substr(0, prefix.size() - 1)),
                     "Write them as lines of \"key: value\"");
  }
  std::set<std::string> keys;
  for (const auto& entry : level_->node) {
    const std::string place = level_->place(entry.first.Mark());
    const std::string name = prefix + entry.first.Scalar();
    if (!keys.insert(name).second)
      throw InputError("key-twice", place, phrase("{} is given twice", name), "Remove one");
    if (level_->document->listed.insert(entry.first.Mark().pos).second)
      level_->document->unread[entry.first.Mark().pos] = {place, name};
  }
}

YamlMap YamlMap::load(const fs::path& file) {
  return parse(readText(file), file.string());
}

YamlMap YamlMap::parse(std::string text, const std::string& name) {
  constexpr std::size_t kLargest = 1U << 22U;  // Parsing takes a few hundred times the file's size in memory.
  if (text.size() > kLargest) throw InputError("past-limit", name, "it is larger than 4 MB", "Give a file of settings");
  if (text.starts_with("%YAML:")) text[0] = '#';  // OpenCV's first line is not YAML.
  try {
    return YamlMap(std::make_shared<Level>(Level{std::make_shared<Document>(Document{name}), YAML::Load(text)}));
  } catch (const YAML::DeepRecursion& error) {
    throw InputError("nested-too-deep", lineOf(name, error.mark.line + 1), "it is nested about 500 deep or more",
                     "Give a file of settings");
  } catch (const YAML::Exception& error) {
    throw InputError("invalid-yaml", lineOf(name, error.mark.line + 1),
                     phrase("this is not valid YAML ({})", error.msg),
                     "Check the indentation, colons and brackets at and before that line");
  }
}

YamlMap YamlMap::withNumbers(const std::vector<std::string>& names, double value) const {
  Document document{.file = level_->document->file, .replacement = value};
  for (const std::string& name : names) document.replaced[name] = false;
  return YamlMap(std::make_shared<Level>(Level{std::make_shared<Document>(document), level_->node}));
}

bool YamlMap::wasReplaced() const {
  return std::ranges::all_of(level_->document->replaced, [](const auto& entry) { return entry.second; });
}

bool YamlMap::wasChanged() const {
  return level_->document->was_changed;
}

bool YamlMap::isList(const std::string& key) const {
  return level_->at(key).IsSequence();
}

std::vector<std::string> YamlMap::sectionsWith(const std::string& key) const {
  std::vector<std::string> names;
  for (const auto& entry : level_->node) {
    if (const YAML::Node value = entry.second; value.IsMap() && value[key]) names.push_back(entry.first.Scalar());
  }
  return names;
}

bool YamlMap::has(const std::string& key) const {
  const auto entry = level_->find(key);
  return entry && !entry->second.IsNull();
}

YamlMap YamlMap::map(const std::string& key) const {
  return YamlMap(std::make_shared<Level>(Level{level_->document, level_->at(key), level_->prefix + key + "."}));
}

std::vector<YamlMap> YamlMap::maps(const std::string& key) const {
  const YAML::Node list = level_->at(key);
  if (!list.IsSequence() || list.size() == 0)
    throw InputError("wrong-type", placeOf(key), phrase("{}{} is not a list", level_->prefix, key),
                     "Begin each of its entries with \"- \"");
  std::vector<YamlMap> result;
  for (const YAML::Node& entry : list)
    result.push_back(YamlMap(std::make_shared<Level>(Level{level_->document, entry, level_->prefix + key + "."})));
  return result;
}

std::string YamlMap::text(const std::string& key) const {
  const YAML::Node value = level_->at(key);
  if (!value.IsScalar())
    throw InputError("wrong-type", placeOf(key), phrase("{}{} is not text", level_->prefix, key), "Put it in quotes");
  return value.Scalar();
}

bool YamlMap::flag(const std::string& key) const {
  bool value = false;
  if (!YAML::convert<bool>::decode(level_->at(key), value))
    throw InputError("wrong-type", placeOf(key), phrase("{}{} is neither true nor false", level_->prefix, key),
                     "Write one of them");
  return value;
}

double YamlMap::number(const std::string& key, const Bounds& bounds) const {
  double value = level_->numberOf(level_->at(key), key);
  if (Document& document = *level_->document; document.replaced.contains(level_->prefix + key)) {
    document.was_changed |= value != document.replacement;
    document.replaced[level_->prefix + key] = true;
    value = document.replacement;
  }
  if (value < bounds.least || value > bounds.most) {
    throw InputError("out-of-range", placeOf(key), phrase("{}{} cannot be {}", level_->prefix, key, value),
                     phrase("Give a value from {:g} to {:g}", bounds.least, bounds.most));
  }
  return value;
}

double YamlMap::numberOr(const std::string& key, double fallback, const Bounds& bounds) const {
  return has(key) ? number(key, bounds) : fallback;
}

int YamlMap::wholeNumber(const std::string& key, const Bounds& bounds) const {
  const double value = number(key, bounds);
  if (value != std::floor(value))
    throw InputError("out-of-range", placeOf(key), phrase("{}{} cannot be {}", level_->prefix, key, value),
                     "Give a whole number");
  return static_cast<int>(value);
}

std::vector<double> YamlMap::numbers(const std::string& key, std::size_t fewest, std::size_t most) const {
  const YAML::Node list = level_->at(key);
  if (!list.IsSequence() || list.size() < fewest || list.size() > most) {
    const std::string count = fewest == most ? std::to_string(most) : fmt::format("{} to {}", fewest, most);
    throw InputError("wrong-type", placeOf(key), phrase("{}{} is not a list of {} numbers", level_->prefix, key, count),
                     "Write them in square brackets, parted by commas");
  }
  std::vector<double> values;
  for (const YAML::Node& value : list) values.push_back(level_->numberOf(value, key));
  return values;
}

Vector3d YamlMap::vector(const std::string& key) const {
  return Vector3d(numbers(key, 3, 3).data());
}

std::string YamlMap::placeOf(const std::string& key) const {
  const auto entry = level_->find(key);
  return level_->place((entry ? entry->first : level_->node).Mark());
}

std::vector<std::pair<std::string, std::string>> YamlMap::unreadKeys() const {
  std::vector<std::pair<std::string, std::string>> keys;
  for (const auto& [offset, key] : level_->document->unread) keys.push_back(key);
  return keys;
}

std::vector<double> YamlMap::allNumbers(const std::string& key) const {
  if (!isList(key))
    throw InputError("wrong-type", placeOf(key), phrase("{}{} is not a list", level_->prefix, key),
                     "Write its numbers in brackets");
  constexpr std::size_t kMost = 1000;
  std::vector<double> values;
  for (const YAML::Node& item : level_->at(key)) {
    for (std::size_t i = 0; i < (item.IsSequence() ? item.size() : 1) && values.size() < kMost; ++i)
      values.push_back(level_->numberOf(item.IsSequence() ? item[i] : item, key));
  }
  return values;
}

std::vector<std::string> YamlMap::texts(const std::string& key) const {
  std::vector<std::string> items;
  for (const YAML::Node& item : level_->at(key)) items.push_back(item.Scalar());
  return items;
}

}  // namespace triptych::app
