#pragma once

#include <filesystem>

/// A folder from someone else may hold a symbolic link where Triptych writes, which would lead the writing elsewhere.
namespace triptych::app {

/// These throw `InputError`. A path that does not exist passes.
void refuseLink(const std::filesystem::path& path);
/// Among the folders between `folder` and a path within it.
void refuseLinksAbove(const std::filesystem::path& folder, const std::filesystem::path& name);
void refuseLinksWithin(const std::filesystem::path& folder);

}  // namespace triptych::app
