#pragma once

#include "app/geolocation/placed_marks.h"

namespace triptych::app {

/// The native pixels around a mark, over a strip with the time, the place, a scale and north. RGB, and empty if no
/// picture shows it. Throws `InputError`.
cv::Mat chipOf(const Geolocator& locator, const PlacedMark& placed);
/// A whole picture with its marks and its centre, over such a strip. Throws `InputError`.
cv::Mat overlaidPicture(const Geolocator& locator, const Moment& moment, const std::vector<PlacedMark>& marks);

/// The report's section of marks, as HTML. Empty if there are none.
std::string marksSection(const Geolocator& locator, const std::vector<Annotation>& marks);
/// A report with that section, in place of any that it had.
std::string withMarks(std::string page, const std::string& section);

}  // namespace triptych::app
