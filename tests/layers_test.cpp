#include <fstream>
#include <map>
#include <set>

#include <fmt/format.h>

#include "tests/support/test.h"

namespace triptych::test {
namespace {

const std::vector<std::string> kLayers{"nav", "terrain", "mosaic", "app", "ui"};

/// The first layer that may include each library, by the start of its headers' names.
const std::map<std::string, std::string> kLibraries{
    {"gdal", "terrain"},   {"ogr", "terrain"},    {"cpl", "terrain"},  {"fstream", "terrain"}, {"tiff", "terrain"},
    {"opencv2", "mosaic"}, {"jpeglib", "mosaic"}, {"yaml", "app"},     {"nlohmann", "app"},    {"sqlite", "app"},
    {"exiv2", "app"},      {"CLI", "app"},        {"libav", "app"},    {"libsw", "app"},       {"unicode", "app"},
    {"erfa", "app"},       {"date/", "app"},      {"boost", "mosaic"}, {"spdlog", "app"},      {"Q", "ui"},
    {"qcustomplot", "ui"}, {"vtk", "ui"}};

bool mayHave(const std::string& layer, const std::string& line) {
  const std::size_t opening = line.find_first_of("\"<");
  if (!line.starts_with("#include") || opening == std::string::npos) return true;
  const std::string header = line.substr(opening + 1);
  const auto is_within = [&](const std::string& other) {
    return std::ranges::find(kLayers, other) <= std::ranges::find(kLayers, layer);
  };
  if (line[opening] == '"') return header.ends_with(".inc\"") || is_within(header.substr(0, header.find('/')));
  return std::ranges::none_of(kLayers, [&](const auto& other) { return header.starts_with(other + "/"); }) &&
         std::ranges::all_of(kLibraries, [&](const auto& library) {
           return !header.starts_with(library.first) || is_within(library.second);
         });
}

/// By folder, the other folders whose headers it includes.
using FolderGraph = std::map<std::string, std::set<std::string>>;

FolderGraph foldersOf(const std::string& layer) {
  FolderGraph graph;
  for (const auto& entry : fs::recursive_directory_iterator(fs::path(TRIPTYCH_SOURCE_DIR) / layer)) {
    const std::string folder = entry.path().parent_path().lexically_relative(TRIPTYCH_SOURCE_DIR);
    std::ifstream file(entry.path());
    for (std::string line; entry.is_regular_file() && std::getline(file, line);) {
      if (!line.starts_with("#include \"" + layer + "/")) continue;
      if (const std::string used = fs::path(line.substr(line.find('"') + 1)).parent_path(); used != folder)
        graph[folder].insert(used);
    }
  }
  return graph;
}

/// A way from a folder back to itself, as "a > b > a". Empty if there is none.
std::string cycleIn(FolderGraph graph) {
  // A folder that uses none of those that are left is on no cycle.
  const auto isLeft = [&](const std::string& folder) { return graph.contains(folder); };
  while (std::erase_if(graph, [&](const auto& entry) { return std::ranges::none_of(entry.second, isLeft); }) > 0)
    continue;
  if (graph.empty()) return "";
  std::vector<std::string> way{graph.begin()->first};
  while (std::ranges::count(way, way.back()) < 2) way.push_back(*std::ranges::find_if(graph.at(way.back()), isLeft));
  return fmt::format("{}", fmt::join(std::ranges::find(way, way.back()), way.end(), " > "));
}

}  // namespace

class LayersTest : public QObject {
  Q_OBJECT

 private slots:
  void ruleKnowsAViolation() {
    QVERIFY(mayHave("app", "#include \"nav/filter/filter.h\""));
    QVERIFY(!mayHave("nav", "#include \"terrain/reference/crs.h\""));
    QVERIFY(!mayHave("nav", "#include \"../app/flight/flight.h\""));
    QVERIFY(!mayHave("nav", "#include <app/flight/flight.h>"));
    QVERIFY(!mayHave("terrain", "#include <opencv2/core.hpp>"));
    QVERIFY(!mayHave("app", "#include <QString>"));
  }

  void aCycleIsNamed() {
    QCOMPARE(cycleIn({{"a", {"b", "c"}}, {"b", {"c"}}}), "");
    QCOMPARE(cycleIn({{"a", {"b"}}, {"b", {"c"}}, {"c", {"b", "d"}}}), "b > c > b");
  }

  void theFoldersWithinALayerDependOneWay() {
    for (const char* layer : {"nav", "app"}) {
      const FolderGraph graph = foldersOf(layer);
      QCOMPARE_GT(graph.size(), 15U);
      QCOMPARE(cycleIn(graph), "");
    }
  }

  void eachLayerUsesOnlyThoseBeforeIt() {
    for (const std::string& layer : kLayers) {
      int lines = 0;
      for (const auto& entry : fs::recursive_directory_iterator(fs::path(TRIPTYCH_SOURCE_DIR) / layer)) {
        std::ifstream file(entry.path());
        for (std::string line; entry.is_regular_file() && std::getline(file, line); ++lines)
          QVERIFY2(mayHave(layer, line), (entry.path().string() + ": " + line).c_str());
      }
      QCOMPARE_GT(lines, 100);
    }
  }
};

TRIPTYCH_TEST(LayersTest)

}  // namespace triptych::test

#include "layers_test.moc"
