#pragma once

#include <cstdint>
#include <filesystem>
#include <span>

namespace triptych::terrain {

/// From rows of red, green, blue and alpha. Throws `Error`.
void writeOwnPng(const std::filesystem::path& file, std::span<const std::uint8_t> rgba, int width);

/// Whether a TIFF or a PNG is a map of Triptych's, and so no photo.
bool isOwnRaster(const std::filesystem::path& file);

}  // namespace triptych::terrain
