#pragma once

#include <map>

#include "app/files/table_reader.h"
#include "app/files/yaml_map.h"

namespace triptych::app {

enum class TableKind { kImu, kGnss, kFrames, kPoses, kBarometer };

/// What can be declared of a kind of table.
struct TableForm {
  const char* key;  ///< Under `tables` in flight.yaml.
  const char* title;
  std::vector<std::string> required;
  std::vector<std::string> optional;
  std::vector<std::string> choices;  ///< Keys of `tableChoices()`.
};

/// In the order of `TableKind`.
const std::array<TableForm, 5>& tableForms();
/// The values that each choice may take, of which the first is the usual one.
const std::map<std::string, std::vector<std::string>>& tableChoices();

/// How one table is laid out. All that is left out is as in a flight folder's own tables.
struct TableLayout {
  TableKind kind = TableKind::kImu;
  fs::path file;
  std::string declared_at;                     ///< Empty for a flight folder's own table.
  std::map<std::string, std::string> columns;  ///< By our name: its heading, or its number from 1.
  std::map<std::string, std::string> choices;
  Vector3d mount_rpy_deg =
      Vector3d::Zero();  ///< Turns the axes, once they are forward, right and down, into the body's.
  double time_offset_s = 0;
  std::optional<double> gps_week;
  std::string crs;

  [[nodiscard]] const TableForm& form() const { return tableForms().at(static_cast<std::size_t>(kind)); }
  [[nodiscard]] std::string chosen(const std::string& key) const {
    return choices.contains(key) ? choices.at(key) : tableChoices().at(key)[0];
  }
  /// What the chosen unit is in SI.
  [[nodiscard]] double factor(const std::string& key) const;
  [[nodiscard]] Matrix3d bodyFromAxes() const;
  /// With its columns under our names. Throws `InputError`.
  [[nodiscard]] TableReader open() const;
};

/// From flight.yaml, or else the folder's own table of that kind, which need not exist. Throws `InputError`.
TableLayout layoutIn(const YamlMap& flight_yaml, const fs::path& folder, TableKind kind);

/// The `tables` section of a flight.yaml in `folder`.
std::string toYaml(const std::vector<TableLayout>& layouts, const fs::path& folder);

}  // namespace triptych::app
