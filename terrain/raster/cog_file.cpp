#include "terrain/raster/cog_file.h"

#include <bit>
#include <cstring>

#include <fmt/core.h>
#include <tiffio.h>
#include <unistd.h>

namespace triptych::terrain {
namespace {

enum GeoTag : ttag_t { kPixelScale = 33550, kTiePoints = 33922, kKeys = 34735, kKeyNumbers = 34736, kKeyTexts = 34737 };

// As GDAL's COG driver documents it. With a tile's size before it, a reader needs one request less.
constexpr std::string_view kLayoutNote =
    "LAYOUT=IFDS_BEFORE_DATA\nBLOCK_ORDER=ROW_MAJOR\nBLOCK_LEADER=SIZE_AS_UINT4\nBLOCK_TRAILER=LAST_4_BYTES_REPEATED\n"
    "KNOWN_INCOMPATIBLE_EDITION=NO\n ";

/// Its calls throw `Error`.
class TiffFile {
 public:
  TiffFile(std::filesystem::path file, const char* mode) : file_(std::move(file)) {
    const auto keepQuiet = [](TIFF*, void*, const char*, const char*, va_list) { return 1; };
    TIFFOpenOptions* options = TIFFOpenOptionsAlloc();
    TIFFOpenOptionsSetErrorHandlerExtR(options, keepQuiet, nullptr);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keepQuiet, nullptr);
    tiff_.reset(TIFFOpenExt(file_.c_str(), mode, options));
    TIFFOpenOptionsFree(options);
    check(tiff_ != nullptr);
  }

  TIFF* operator*() const { return tiff_.get(); }

  void check(bool succeeded) const {
    if (!succeeded) throw writeError(file_, std::strerror(errno));
  }

  template <typename... Values>
  void set(ttag_t tag, Values... values) const {
    check(TIFFSetField(**this, tag, values...) == 1);
  }

  /// Copies a tag if the model has it. `Values` are the types that libtiff gives for it.
  template <typename... Values>
  void copy(const TiffFile& model, std::initializer_list<ttag_t> tags) const {
    const auto copyOne = [&](ttag_t tag, Values... values) {
      if (TIFFGetField(*model, tag, &values...) == 1) set(tag, values...);
    };
    for (const ttag_t tag : tags) copyOne(tag, Values{}...);
  }

  /// Bytes that no directory points to.
  void append(std::string_view bytes) const {
    check(lseek(TIFFFileno(**this), 0, SEEK_END) >= 0);
    while (!bytes.empty()) {
      const ssize_t written = write(TIFFFileno(**this), bytes.data(), bytes.size());
      check(written > 0);
      bytes.remove_prefix(written);
    }
  }

 private:
  std::filesystem::path file_;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

/// GDAL knows best how to state the bands and the place, so they are taken from a file of one pixel that it writes.
TiffFile modelOf(const std::filesystem::path& file, MapGrid grid, Bands bands) {
  grid.width = grid.height = 1;
  finishWriting(createGeoTiff(file, grid, bands, TileLayout::kSide));
  TiffFile model(file, "r");
  std::filesystem::remove(file);
  // GDAL puts beside the file what it cannot put in it.
  if (std::filesystem::remove(file.string() + ".aux.xml"))
    throw InputError("crs-not-storable", "--crs", "a GeoTIFF cannot hold this coordinate system",
                     "Give one with an EPSG code, or leave it out for the local UTM zone");
  // The calls to GDAL have registered GeoTIFF's tags with libtiff, unless GDAL has its own copy of libtiff.
  if (TIFFFieldIsAnonymous(TIFFFieldWithTag(*model, kPixelScale)) != 0)
    throw Error("foreign-libtiff", "GDAL", "it has a libtiff of its own",
                "Build Triptych with one that uses the system's");
  return model;
}

/// Without the lists of its tiles, so that all the directories lie together at the start.
void writeDirectory(const TiffFile& tiff, const TiffFile& model, const TileLayout& layout, int level) {
  tiff.set(TIFFTAG_IMAGEWIDTH, layout.sizeAt(level).x());
  tiff.set(TIFFTAG_IMAGELENGTH, layout.sizeAt(level).y());
  tiff.copy<std::uint32_t>(model, {TIFFTAG_TILEWIDTH, TIFFTAG_TILELENGTH});
  tiff.copy<std::uint16_t>(model, {TIFFTAG_BITSPERSAMPLE, TIFFTAG_SAMPLESPERPIXEL, TIFFTAG_SAMPLEFORMAT,
                                   TIFFTAG_PHOTOMETRIC, TIFFTAG_PLANARCONFIG, TIFFTAG_COMPRESSION, TIFFTAG_PREDICTOR});
  tiff.copy<std::uint16_t, std::uint16_t*>(model, {TIFFTAG_EXTRASAMPLES});
  tiff.copy<char*>(model, {TIFFTAG_GDAL_NODATA});
  if (level == 0) {
    tiff.copy<char*>(model, {TIFFTAG_SOFTWARE, kKeyTexts, TIFFTAG_GDAL_METADATA});
    tiff.copy<std::uint16_t, std::uint16_t*>(model, {kKeys});
    tiff.copy<std::uint16_t, double*>(model, {kPixelScale, kTiePoints, kKeyNumbers});
  } else {
    tiff.set(TIFFTAG_SUBFILETYPE, FILETYPE_REDUCEDIMAGE);
  }
  tiff.check(TIFFDeferStrileArrayWriting(*tiff) == 1 && TIFFWriteCheck(*tiff, 1, "") == 1 &&
             TIFFWriteDirectory(*tiff) == 1);
}

void writeTile(const TiffFile& tiff, int index, std::string tile) {
  static_assert(std::endian::native == std::endian::little);
  const auto size = static_cast<std::uint32_t>(tile.size());
  tiff.append({reinterpret_cast<const char*>(&size), sizeof(size)});
  tiff.check(TIFFWriteRawTile(*tiff, index, tile.data(), size) == size);
  tiff.append(std::string_view(tile).substr(size - 4));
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
  const TileLayout layout{grid.width, grid.height};
  const TiffFile model = modelOf(file, grid, bands);
  const TiffFile tiff(file, most_tile_bytes < kMostInClassic ? "w" : "w8");
  tiff.append(fmt::format("GDAL_STRUCTURAL_METADATA_SIZE={:06} bytes\n{}", kLayoutNote.size(), kLayoutNote));
  for (int level = 0; level < layout.levels(); ++level) writeDirectory(tiff, model, layout, level);
  for (int level = 0; level < layout.levels(); ++level)
    tiff.check(TIFFSetDirectory(*tiff, level) == 1 && TIFFForceStrileArrayWriting(*tiff) == 1);
  for (int level = layout.levels() - 1; level >= 0; --level) {
    tiff.check(TIFFSetDirectory(*tiff, level) == 1);
    const Eigen::Array2i tiles = layout.tilesAt(level);
    for (int i = 0; i < tiles.prod(); ++i) {
      if (std::string tile = tile_at(level, i % tiles.x(), i / tiles.x()); !tile.empty())
        writeTile(tiff, i, std::move(tile));
    }
    tiff.check(TIFFFlush(*tiff) == 1);  // It fills in the lists where they lie.
  }
}

}  // namespace triptych::terrain
