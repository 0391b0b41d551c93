#include "terrain/raster/cog_file.h"

#include <atomic>
#include <bit>
#include <cstring>
#include <fstream>
#include <map>

#include <cpl_vsi.h>
#include <fmt/core.h>

namespace triptych::terrain {
namespace {

static_assert(std::endian::native == std::endian::little);

// TIFF's numbers.
enum TiffTag : std::uint16_t { kSubfileType = 254, kWidth = 256, kHeight = 257, kOffsets = 324, kByteCounts = 325 };
enum TiffType : std::uint16_t { kLong = 4, kLong8 = 16 };
constexpr std::uint16_t kFirstGeoTag = 33550;
constexpr std::uint16_t kNoDataTag = 42113;
constexpr std::array<std::size_t, 17> kTypeSizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8};

// As GDAL's COG driver documents it.
constexpr std::string_view kLayoutNote =
    "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\nBLOCK_TRAILER=LAST_4_BYTES_REPEATED\n"
    "KNOWN_INCOMPATIBLE_EDITION=NO\n ";

struct Field {
  std::uint16_t type = kLong;
  std::string values;
};
using Directory = std::map<std::uint16_t, Field>;

std::string bytesOf(std::uint64_t number, std::size_t size) {
  return {reinterpret_cast<const char*>(&number), size};
}

/// Classic TIFF, whose words have four bytes, or BigTIFF.
struct Flavour {
  std::size_t word = 4;

  [[nodiscard]] std::size_t countSize() const { return word == 4 ? 2 : 8; }
  [[nodiscard]] std::size_t entrySize() const { return 4 + 2 * word; }
};

/// GDAL knows best how to state the bands and the place, so they are taken from a file of one pixel that it writes.
Directory modelOf(MapGrid grid, Bands bands) {
  static std::atomic<int> made = 0;
  const std::string name = fmt::format("/vsimem/model-{}.tif", made++);
  grid.width = grid.height = 1;
  finishWriting(createGeoTiff(name, grid, bands, TileLayout::kSide));
  vsi_l_offset size = 0;
  const auto* start = reinterpret_cast<const char*>(VSIGetMemFileBuffer(name.c_str(), &size, FALSE));
  const std::string bytes(start, size);
  VSIUnlink(name.c_str());
  VSIUnlink((name + ".aux.xml").c_str());

  const auto numberAt = [&](std::size_t at, std::size_t width) {
    std::uint64_t number = 0;
    bytes.copy(reinterpret_cast<char*>(&number), width, at);
    return number;
  };
  Directory directory;
  const std::size_t first = numberAt(4, 4);
  for (std::size_t i = 0; i < numberAt(first, 2); ++i) {
    const std::size_t entry = first + 2 + i * Flavour().entrySize();
    const auto type = static_cast<std::uint16_t>(numberAt(entry + 2, 2));
    const std::size_t length = kTypeSizes.at(type) * numberAt(entry + 4, 4);
    directory[numberAt(entry, 2)] = {type, bytes.substr(length <= 4 ? entry + 8 : numberAt(entry + 8, 4), length)};
  }
  return directory;
}

std::vector<Directory> directoriesOf(const MapGrid& grid, Bands bands, const Flavour& flavour) {
  const TileLayout layout{grid.width, grid.height};
  std::vector<Directory> levels(layout.levels(), modelOf(grid, bands));
  for (int level = 0; level < layout.levels(); ++level) {
    Directory& directory = levels[level];
    const std::size_t tiles = layout.tilesAt(level).prod();
    directory[kWidth] = {kLong, bytesOf(layout.sizeAt(level).x(), 4)};
    directory[kHeight] = {kLong, bytesOf(layout.sizeAt(level).y(), 4)};
    directory[kOffsets] = {flavour.word == 4 ? kLong : kLong8, std::string(tiles * flavour.word, '\0')};
    directory[kByteCounts] = {kLong, std::string(tiles * 4, '\0')};
    if (level == 0) continue;
    directory[kSubfileType] = {kLong, bytesOf(1, 4)};
    std::erase_if(directory,
                  [](const auto& field) { return field.first >= kFirstGeoTag && field.first != kNoDataTag; });
  }
  return levels;
}

/// All that comes before the tiles: the directories, and then the values that do not fit in them.
std::string headOf(const std::vector<Directory>& levels, const Flavour& flavour) {
  std::string head = flavour.word == 4 ? std::string("II*\0", 4) : std::string("II+\0\x08\0\0\0", 8);
  std::string note = fmt::format("GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{}", kLayoutNote.size(), kLayoutNote);
  note.resize(note.size() + note.size() % 2);
  head += bytesOf(head.size() + flavour.word + note.size(), flavour.word) + note;
  std::size_t values_at = head.size();
  for (const Directory& directory : levels)
    values_at += flavour.countSize() + directory.size() * flavour.entrySize() + flavour.word;
  std::string values;
  for (const Directory& directory : levels) {
    head += bytesOf(directory.size(), flavour.countSize());
    for (const auto& [tag, field] : directory) {
      head += bytesOf(tag, 2) + bytesOf(field.type, 2) +
              bytesOf(field.values.size() / kTypeSizes.at(field.type), flavour.word);
      if (field.values.size() <= flavour.word) {
        head += field.values + std::string(flavour.word - field.values.size(), '\0');
        continue;
      }
      head += bytesOf(values_at + values.size(), flavour.word);
      values += field.values + std::string(field.values.size() % 2, '\0');
    }
    head += bytesOf(&directory == &levels.back() ? 0 : head.size() + flavour.word, flavour.word);
  }
  return head + values;
}

}  // namespace

int TileLayout::levels() const {
  int count = 1;
  while (sizeAt(count - 1).maxCoeff() > kSide) ++count;
  return count;
}

Eigen::Array2i TileLayout::sizeAt(int level) const {
  return (Eigen::Array2i(width, height) + (1 << level) - 1) / (1 << level);
}

TileLayout TileLayout::evened() const {
  const Eigen::Array2i size = sizeAt(levels() - 1) * (1 << (levels() - 1));
  return {size.x(), size.y()};
}

void writeCog(const std::filesystem::path& file, const MapGrid& grid, Bands bands, std::uint64_t most_tile_bytes,
              const TileSource& tile_at) {
  constexpr std::uint64_t kMostInClassic = 4'000'000'000;
  const Flavour flavour{most_tile_bytes < kMostInClassic ? 4U : 8U};
  const TileLayout layout{grid.width, grid.height};
  std::vector<Directory> levels = directoriesOf(grid, bands, flavour);
  std::ofstream stream(file, std::ios::binary);
  stream << headOf(levels, flavour);
  for (int level = layout.levels() - 1; level >= 0; --level) {
    const Eigen::Array2i tiles = layout.tilesAt(level);
    for (int i = 0; i < tiles.prod() && stream; ++i) {
      const std::string tile = tile_at(level, i % tiles.x(), i / tiles.x());
      if (tile.empty()) continue;
      stream << bytesOf(tile.size(), 4);
      levels[level][kOffsets].values.replace(i * flavour.word, flavour.word, bytesOf(stream.tellp(), flavour.word));
      levels[level][kByteCounts].values.replace(i * std::size_t{4}, 4, bytesOf(tile.size(), 4));
      stream << tile << tile.substr(tile.size() - 4);
    }
  }
  stream.seekp(0) << headOf(levels, flavour);
  stream.close();
  if (!stream) throw writeError(file, std::strerror(errno));
}

}  // namespace triptych::terrain
