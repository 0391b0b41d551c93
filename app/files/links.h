#pragma once

#include <filesystem>

/// An untrusted folder may hold a symbolic link where Triptych writes, which would redirect the write elsewhere.
namespace triptych::app {

/// These throw `InputError` on finding a link. A path that does not exist passes.
void refuseLink(const std::filesystem::path& path);
/// Checks the folders between `folder` and `name`, a path within it.
void refuseLinksAbove(const std::filesystem::path& folder, const std::filesystem::path& name);
void refuseLinksWithin(const std::filesystem::path& folder);

}  // namespace triptych::app
