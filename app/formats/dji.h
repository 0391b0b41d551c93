#pragma once

#include <map>
#include <string_view>

#include "app/formats/streams.h"

namespace triptych::app {

/// A row of the .MRK file that DJI's RTK aircraft write beside their photos.
struct DjiMark {
  int number = 0;  ///< With which the photo's name ends.
  double utc = 0;
  Vector3d camera_from_antenna_ned;  ///< m
  nav::Geodetic place;               ///< Of the camera.
  Vector3d sigmas;
  double status = 0;  ///< As the tag RtkFlag.
};

/// A damaged row costs only itself.
std::vector<DjiMark> parseDjiMarks(std::string_view text, const std::string& file, Findings& findings);

/// The speeds and angles in a DJI photo's maker note, by the names that its XMP gives them. Empty for any other note.
std::map<std::string, double> parseDjiMakerNote(std::string_view note);

}  // namespace triptych::app
