#pragma once

#include "tests/support/flights.h"

namespace triptych::test {

using Words = std::vector<std::string>;

/// A digest of every file under a folder, hidden ones too, by its path there.
std::map<std::string, std::string> everyFileIn(const fs::path& folder);
/// The first six photos of `makePhotoFolder`'s, or the next six for another flight.
fs::path fewPhotos(const fs::path& folder, int flight = 0);
/// Four seconds of the small flight's scenario, with a study of it.
fs::path briefScenario(const fs::path& file, const std::string& name = "brief");
/// A run that only places its frames, and so takes a moment.
Outcome quickRun(const fs::path& input, const fs::path& out, const Words& more = {});
/// Changes one byte, and keeps the file's size and its time.
void changeQuietly(const fs::path& file, const std::string& from, const std::string& to);

}  // namespace triptych::test
