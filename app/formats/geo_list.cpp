#include "app/files/text_file.h"
#include "app/formats/word_lists.h"
#include "app/formats/words.h"
#include "nav/job/input_error.h"

namespace triptych::app {
namespace {

/// A name may hold spaces, so the numbers begin after the first word with an image's ending, or else the first word.
GeoList::Row rowOf(std::string_view line, std::size_t number, const std::string& file) {
  const Words words = wordsOf(line);
  auto last = std::ranges::find_if(words, [](std::string_view word) {
    const std::string name = lowerCase(word);
    return name.ends_with(".jpg") || name.ends_with(".jpeg") || name.ends_with(".png") || name.ends_with(".tif") ||
           name.ends_with(".tiff") || name.ends_with(".heic") || name.ends_with(".dng");
  });
  if (last == words.end()) last = words.begin();
  std::vector<double> values;
  for (auto word = std::next(last); word != words.end(); ++word) {
    if (!parseNumber(*word) && lowerCase(*word) != "nan" && values.size() < 8)
      throw InputError("not-a-number", lineOf(file, number), "a value is not a number",
                       "Write each with a decimal point");
    values.push_back(parseNumber(*word).value_or(NAN));
  }
  values.resize(8, NAN);
  GeoList::Row row{number, {words.front().begin(), last->end()}, Vector2d(values.data())};
  if (!row.on_map.allFinite())
    throw InputError("row-too-short", lineOf(file, number), "the row has no position",
                     "Give the image's name, then x and y");
  if (std::isfinite(values[2])) row.height = values[2];
  if (Vector3d(&values[3]).allFinite()) row.yaw_pitch_roll_deg = Vector3d(&values[3]);
  if (values[6] > 0 && values[7] > 0) row.accuracy_m = Vector2d(&values[6]);
  return row;
}

}  // namespace

GeoList parseGeoList(std::string_view text, const std::string& file) {
  GeoList list;
  std::size_t number = 0;
  for (const std::string_view line : split(text, "\n")) {
    ++number;
    if (wordsOf(line).empty() || trimmed(line).starts_with('#')) continue;
    list.crs.empty() ? void(list.crs = trimmed(line)) : list.rows.push_back(rowOf(line, number, file));
  }
  if (list.rows.empty())
    throw InputError("empty-list", file, "it lists no image",
                     "Begin it with the coordinate system, and then give a row for each image");
  return list;
}

}  // namespace triptych::app
