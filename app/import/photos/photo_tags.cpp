#include "app/import/photos/photo_tags.h"

#include <regex>

#include <exiv2/exiv2.hpp>

#include "app/files/text_file.h"
#include "app/formats/clocks.h"
#include "app/formats/words.h"
#include "app/import/photos/photo_attitude.h"
#include "app/log/log.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {
namespace {

/// A photo's tags by their Exiv2 names. A tag that is absent, empty or 0/0 gives nothing.
class Tags {
 public:
  explicit Tags(const Exiv2::Image& image) : exif_(image.exifData()) {
    // Exiv2 refuses to look up a key whose namespace no file has declared yet.
    for (const Exiv2::Xmpdatum& datum : image.xmpData()) xmp_[plainKey(datum.key())] = datum.toString();
  }

  [[nodiscard]] std::string text(const std::string& key) const {
    const auto found = exif_.findKey(Exiv2::ExifKey("Exif." + key));
    return found == exif_.end() ? "" : std::string(trimmed(found->toString().c_str()));
  }

  /// The value at `index` of a tag that holds numbers or fractions.
  [[nodiscard]] std::optional<double> exif(const std::string& key, int index = 0) const {
    const std::string numbers = text(key);
    const Words parts = wordsOf(numbers);
    return index < std::ssize(parts) ? parseFraction(parts[index]) : std::nullopt;
  }

  [[nodiscard]] std::string xmpText(const std::string& key) const { return xmp_.contains(key) ? xmp_.at(key) : ""; }
  [[nodiscard]] std::optional<double> xmp(const std::string& key) const { return parseFraction(xmpText(key)); }

  /// The numbers of a list, after any text up to a semicolon. Empty if one is not a number.
  [[nodiscard]] std::vector<double> xmpList(const std::string& key) const {
    const std::string text = xmpText(key).substr(xmpText(key).find(';') + 1);
    return numbersOf(wordsOf(text, ", ")).value_or(std::vector<double>());
  }

  /// The value of the first of `keys` that is present.
  [[nodiscard]] std::optional<double> anyXmp(std::initializer_list<const char*> keys) const {
    for (const char* key : keys) {
      if (const auto value = xmp(key)) return value;
    }
    return std::nullopt;
  }

 private:
  /// Normalises an XMP key to a form like "drone-skydio.CameraOrientationNED/Yaw". Exiv2 numbers a prefix that two
  /// namespaces share, and Autel writes DJI's tags under its own prefix.
  static std::string plainKey(const std::string& key) {
    static const std::regex clutter(R"(^Xmp\.|_\d+_(?=\.)|[\w-]{1,40}:)");
    constexpr std::size_t kLongest = 200;
    std::string plain = std::regex_replace(key.substr(0, kLongest), clutter, "");
    for (const std::string_view autel : {"drone.", "drone-autel."}) {
      if (plain.starts_with(autel)) plain.replace(0, autel.size(), "drone-dji.");
    }
    return plain;
  }

  static std::optional<double> parseFraction(std::string_view text) {
    const std::size_t slash = text.find('/');
    const auto top = parseNumber(text.substr(0, slash));
    const auto bottom = slash == std::string_view::npos ? 1 : parseNumber(text.substr(slash + 1));
    return top && bottom && *bottom != 0 ? std::optional(*top / *bottom) : std::nullopt;
  }

  const Exiv2::ExifData& exif_;
  std::map<std::string, std::string> xmp_;
};

std::optional<double> timeOf(const Tags& tags) {
  // Ignore anything that a camera appends after the seconds, which is not part of the EXIF format.
  constexpr std::size_t kLength = std::string_view("YYYY:MM:DD hh:mm:ss").size();
  std::string text = tags.text("Photo.DateTimeOriginal").substr(0, kLength);
  if (std::ranges::count(text, ':') == 3) text += ":00";  // Some editors leave out the seconds.
  const std::optional<double> whole = parseDateTime(text);
  if (!whole) return std::nullopt;
  return *whole + parseNumber("0." + tags.text("Photo.SubSecTimeOriginal")).value_or(0);
}

/// The scale from the original image, to whose pixels the tags refer, to the file, which may have been resized.
double resizeOf(const Tags& tags, const PhotoTags& photo) {
  const double taken =
      std::max(tags.exif("Photo.PixelXDimension").value_or(0), tags.exif("Photo.PixelYDimension").value_or(0));
  return taken > 0 ? std::max(photo.width, photo.height) / taken : 1;
}

/// On the sensor, in pixels of the file. Zero if the tags do not say.
double pixelsPerMillimetre(const Tags& tags, const PhotoTags& photo) {
  const std::map<double, double> millimetres_per_unit{{2, 25.4}, {3, 10}, {4, 1}, {5, 0.001}};
  const auto unit = millimetres_per_unit.find(tags.exif("Photo.FocalPlaneResolutionUnit").value_or(2));
  if (unit == millimetres_per_unit.end()) return 0;
  return tags.exif("Photo.FocalPlaneXResolution").value_or(0) / unit->second * resizeOf(tags, photo);
}

void readFocalLength(const Tags& tags, PhotoTags& photo) {
  const double longer = std::max(photo.width, photo.height);
  const auto believable = [&](double focal_px) { return focal_px > 0.15 * longer && focal_px < 300 * longer; };

  const double by_sensor = tags.exif("Photo.FocalLength").value_or(0) * pixelsPerMillimetre(tags, photo);
  // The 35 mm equivalent refers to the whole sensor's diagonal. A wide photo is usually a crop of a 4:3 sensor.
  constexpr double kFilmDiagonal = 43.27;  // mm
  const bool is_crop = longer > 1.6 * std::min(photo.width, photo.height);
  const double diagonal = is_crop ? 1.25 * longer : std::hypot(photo.width, photo.height);
  const double by_equivalent = tags.exif("Photo.FocalLengthIn35mmFilm").value_or(0) * diagonal / kFilmDiagonal;

  const bool agree = !believable(by_equivalent) || std::abs(by_sensor / by_equivalent - 1) < 0.15;

  const double calibrated =
      tags.anyXmp({"drone-dji.CalibratedFocalLength", "drone-skydio.CalibratedFocalLength/X"}).value_or(0) *
      resizeOf(tags, photo);
  if (believable(calibrated) && (!believable(by_equivalent) || std::abs(calibrated / by_equivalent - 1) < 0.15)) {
    photo.focal_px = calibrated;
    photo.focal_sigma_share = 0.02;
  } else if (believable(by_sensor) && agree) {
    photo.focal_px = by_sensor;
    photo.focal_sigma_share = 0.03;
  } else if (believable(by_equivalent)) {
    photo.focal_px = by_equivalent;
    photo.focal_sigma_share = 0.05;
  }
}

/// Pix4D's fisheye tags give the image radius as C times a polynomial in the ray's angle over 90 degrees. Our
/// equidistant model has only odd powers of the angle, so it is fitted to that by least squares.
void readFisheye(const Tags& tags, PhotoTags& photo) {
  constexpr int kSamples = 20;
  constexpr double kWidest = radians(80);
  if (lowerCase(tags.xmpText("Camera.ModelType")) != "fisheye") return;
  photo.lens_model = nav::LensModel::Kind::kEquidistant;
  photo.focal_sigma_share = 0.15;  // An equivalent focal length means little for a fisheye.

  const std::vector<double> polynomial = tags.xmpList("Camera.FisheyePolynomial");
  const std::vector<double> affine = tags.xmpList("Camera.FisheyeAffineMatrix");
  if (polynomial.size() < 2 || polynomial.size() > 10 || affine.size() != 4) return;
  const double scale = std::abs(affine[0]) * resizeOf(tags, photo);
  const double corner = std::min(std::hypot(photo.width, photo.height) / 2 / scale * kPi / 2, kWidest);
  Matrix3d normal = Matrix3d::Zero();
  Vector3d right = Vector3d::Zero();
  for (int i = 1; i <= kSamples; ++i) {
    const double angle = corner * i / kSamples;
    const Vector3d powers(angle, std::pow(angle, 3), std::pow(angle, 5));
    double radius = 0;
    for (auto term = polynomial.rbegin(); term != polynomial.rend(); ++term) radius = radius * angle * 2 / kPi + *term;
    normal += powers * powers.transpose();
    right += powers * scale * radius;
  }
  const Vector3d fitted = normal.inverse() * right;
  nav::Camera camera = nav::Camera::ideal(photo.width, photo.height, fitted[0]);
  camera.model = photo.lens_model;
  camera.distortion = {fitted[1] / fitted[0], fitted[2] / fitted[0]};
  if (!(camera.fx > 0.1 * photo.width && camera.fx < 10 * photo.width) || !camera.isInvertible()) return;
  photo.focal_px = camera.fx;
  photo.focal_sigma_share = 0.02;
  photo.distortion = camera.distortion;
}

/// DJI's factory calibration, which holds unless the camera has taken the distortion out itself.
std::optional<nav::Camera> dewarpLens(const Tags& tags, const PhotoTags& photo) {
  const std::vector<double> k = tags.xmpList("drone-dji.DewarpData");
  if (k.size() != 9 || tags.xmp("drone-dji.DewarpFlag").value_or(0) != 0) return std::nullopt;
  const double scale = resizeOf(tags, photo);
  nav::Camera camera = nav::Camera::ideal(photo.width, photo.height, scale * (k[0] + k[1]) / 2);
  camera.cx += scale * k[2];
  camera.cy += scale * k[3];
  camera.distortion = {k[4], k[5], k[6], k[7], k[8]};
  return camera;
}

/// Pix4D's tags, whose lengths are in millimetres on the sensor, and whose three radial terms come first.
std::optional<nav::Camera> perspectiveLens(const Tags& tags, const PhotoTags& photo) {
  const std::vector<double> k = tags.xmpList("Camera.PerspectiveDistortion");
  const std::vector<double> centre = tags.xmpList("Camera.PrincipalPoint");
  const std::optional<double> focal = tags.xmp("Camera.PerspectiveFocalLength");
  if (k.size() != 5 || centre.size() != 2 || !focal) return std::nullopt;
  const double scale = pixelsPerMillimetre(tags, photo);
  const bool is_in_pixels = lowerCase(tags.xmpText("Camera.PerspectiveFocalLengthUnits")) == "px";
  nav::Camera camera =
      nav::Camera::ideal(photo.width, photo.height, *focal * (is_in_pixels ? resizeOf(tags, photo) : scale));
  camera.cx = scale * centre[0] - 0.5;
  camera.cy = scale * centre[1] - 0.5;
  camera.distortion = {k[0], k[1], k[3], k[4], k[2]};
  return camera;
}

/// It is taken only if it fits this image: a copy that was cropped, or resized with its EXIF, keeps the same tags.
void readFactoryLens(const Tags& tags, PhotoTags& photo) {
  constexpr double kLargestOffset = 0.05;
  constexpr double kLargestChange = 0.15;
  for (const std::optional<nav::Camera>& lens : {dewarpLens(tags, photo), perspectiveLens(tags, photo)}) {
    if (!lens || !photo.focal_px || photo.lens_model != lens->model) continue;
    const Vector2d offset = Vector2d(lens->cx, lens->cy) - lens->centre();
    if (!(std::abs(lens->fx / *photo.focal_px - 1) < kLargestChange &&
          offset.norm() < kLargestOffset * lens->diagonal() && lens->isInvertible()))
      continue;
    photo.focal_px = lens->fx;
    photo.focal_sigma_share = 0.01;
    photo.distortion = lens->distortion;
    photo.centre_offset_px = offset;
  }
}

/// The range is along the camera's axis, so the attitude must have been read.
void readLaserRange(const Tags& tags, Telemetry& telemetry) {
  constexpr double kLeastDescent = 0.3;
  const double range_m = tags.xmp("drone-dji.LRFTargetDistance").value_or(0);
  const double descent = (telemetry.ned_from_camera * Vector3d::UnitZ()).z();
  if (tags.xmpText("drone-dji.LRFStatus") != "Normal" || !telemetry.hasAttitude() || !(range_m > 1 && range_m < 1e5) ||
      descent < kLeastDescent)
    return;
  telemetry.height_above_target_m = range_m * descent;
  telemetry.is_ranged = true;
}

std::optional<double> coordinateOf(const Tags& tags, const std::string& name, char negative_side) {
  const auto whole = tags.exif("GPSInfo.GPS" + name);
  if (!whole) return std::nullopt;
  const double value = *whole + tags.exif("GPSInfo.GPS" + name, 1).value_or(0) / 60 +
                       tags.exif("GPSInfo.GPS" + name, 2).value_or(0) / 3600;
  return lowerCase(tags.text("GPSInfo.GPS" + name + "Ref")).starts_with(negative_side) ? -value : value;
}

/// GNSS receivers report about half their true error, so the stated sigmas are doubled.
void readAccuracy(const Tags& tags, PhotoTags& photo) {
  constexpr double kLeastSigma = 0.02;  // m
  constexpr double kRtkFixed = 50;
  constexpr double kRtkFloating = 32;
  const double flag = tags.xmp("drone-dji.RtkFlag").value_or(kRtkFixed);
  const double by_rtk =
      flag > 0 ? std::max(tags.xmp("drone-dji.RtkStdLat").value_or(0), tags.xmp("drone-dji.RtkStdLon").value_or(0)) : 0;
  const double across = by_rtk > 0 ? by_rtk : tags.anyXmp({"Camera.GPSXYAccuracy"}).value_or(0);
  if (!(across > 0 && across < 1e3)) return;
  const double down = tags.xmp(by_rtk > 0 ? "drone-dji.RtkStdHgt" : "Camera.GPSZAccuracy").value_or(0);
  photo.telemetry.sigma_h_m = std::max(2 * across, kLeastSigma);
  photo.telemetry.sigma_v_m = std::max(2 * (down > 0 && down < 1e3 ? down : 2 * across), kLeastSigma);
  photo.height_is_ellipsoidal |= by_rtk > 0 && flag >= kRtkFloating;
}

void readPositionTags(const Tags& tags, PhotoTags& photo) {
  photo.telemetry.height_above_take_off_m = tags.anyXmp(
      {"drone-dji.RelativeAltitude", "drone-skydio.RelativeAltitude", "sensefly.Height", "Camera.AboveGroundAltitude"});
  // Prefer the XMP position, because EXIF's fractions may be too coarse for RTK.
  auto lat_deg = tags.anyXmp({"drone-dji.GpsLatitude", "drone-dji.Latitude", "drone-skydio.Latitude"});
  auto lon_deg = tags.anyXmp(
      {"drone-dji.GpsLongitude", "drone-dji.GpsLongtitude", "drone-dji.Longitude", "drone-skydio.Longitude"});
  const auto exif_lat = coordinateOf(tags, "Latitude", 's');
  const auto exif_lon = coordinateOf(tags, "Longitude", 'w');
  // If they differ by more than about 3 cm, the EXIF position has been corrected afterwards, and is used instead.
  if (exif_lat && exif_lon &&
      !(lat_deg && lon_deg && std::hypot(*lat_deg - *exif_lat, *lon_deg - *exif_lon) < 1e-7 * 3))
    std::tie(lat_deg, lon_deg) = std::pair(exif_lat, exif_lon);
  if (!lat_deg || !lon_deg || std::abs(*lat_deg) > 90 || std::abs(*lon_deg) > 360) return;
  std::optional<double> height = tags.xmp("sensefly.AltitudeWGS84");
  const std::string datum = lowerCase(tags.xmpText("Camera.VertCS"));
  // Autel wrongly tags its heights as ellipsoidal.
  const bool is_autel = lowerCase(tags.text("Image.Make")).starts_with("autel");
  photo.height_is_ellipsoidal = height || (datum == "ellipsoidal" && !is_autel);
  if (const auto altitude = tags.exif("GPSInfo.GPSAltitude"); altitude && !height)
    height = tags.exif("GPSInfo.GPSAltitudeRef") == 1 ? -std::abs(*altitude) : *altitude;
  if (!height) height = tags.anyXmp({"drone-dji.AbsoluteAltitude", "drone-skydio.AbsoluteAltitude"});
  photo.has_height = height && std::abs(*height) < 1e5;
  photo.telemetry.position = {*lat_deg, *lon_deg, photo.has_height ? *height : 0};
  readAccuracy(tags, photo);
}

/// Roll, pitch and yaw (rad), from the tags named `before` + "Roll" + `after` and so on.
std::optional<Vector3d> anglesOf(const Tags& tags, const std::string& before, const std::string& after,
                                 const std::string& yaw_key = "") {
  const auto pitch = tags.xmp(before + "Pitch" + after);
  const auto yaw = tags.xmp(yaw_key.empty() ? before + "Yaw" + after : yaw_key);
  if (!pitch || !yaw) return std::nullopt;
  return Vector3d(tags.xmp(before + "Roll" + after).value_or(0), *pitch, *yaw) * radians(1);
}

void readAttitude(const Tags& tags, PhotoTags& photo) {
  Telemetry& telemetry = photo.telemetry;
  auto gimbal = anglesOf(tags, "drone-dji.Gimbal", "Degree");
  if (!gimbal) gimbal = anglesOf(tags, "drone-parrot.Camera", "Degree");
  if (!gimbal) gimbal = anglesOf(tags, "drone-skydio.CameraOrientationNED/", "");
  auto airframe = anglesOf(tags, "sensefly.", "Angle", "sensefly.Heading");
  if (!airframe) {
    airframe = anglesOf(tags, "Camera.", "");
    if (airframe && lowerCase(tags.text("Image.Make")) == "sensefly") airframe->x() *= -1;
  }
  if (gimbal && !gimbal->isZero()) {  // Some models write zeros, whatever the gimbal does.
    telemetry.ned_from_camera = nav::lineOfSightRotation(*gimbal);
    telemetry.sigma_tilt = radians(2);
    telemetry.sigma_heading = radians(10);
  } else if (airframe) {
    telemetry.ned_from_camera = mappersRotation(*airframe);
    telemetry.sigma_tilt = radians(6);
    telemetry.sigma_heading = radians(15);
  } else if (const auto yaw_deg = tags.xmp("drone-dji.FlightYawDegree"); yaw_deg && *yaw_deg != 0) {
    // The gimbal follows the airframe's yaw, but not its roll or its pitch.
    telemetry.ned_from_camera = mappersRotation({0, 0, radians(*yaw_deg)});
    telemetry.sigma_heading = radians(15);
    telemetry.is_tilt_guessed = true;
  } else {
    const double heading = tags.exif("GPSInfo.GPSImgDirection").value_or(tags.exif("GPSInfo.GPSTrack").value_or(0));
    telemetry.ned_from_camera = mappersRotation({0, 0, radians(heading)});
  }
}

}  // namespace

std::optional<PhotoTags> readPhotoTags(const fs::path& file) {
  Exiv2::LogMsg::setLevel(Exiv2::LogMsg::mute);
  try {
    const auto image = Exiv2::ImageFactory::open(fs::absolute(file).string(), false);
    image->readMetadata();
    const Tags tags(*image);
    PhotoTags photo{image->pixelWidth(), image->pixelHeight(), tags.text("Image.Model"),
                    tags.text("Photo.BodySerialNumber"), timeOf(tags)};
    if (photo.width <= 0 || photo.height <= 0) return std::nullopt;
    readFocalLength(tags, photo);
    readFisheye(tags, photo);
    readFactoryLens(tags, photo);
    readPositionTags(tags, photo);
    readAttitude(tags, photo);
    readLaserRange(tags, photo.telemetry);
    return photo;
  } catch (const std::exception& error) {  // Exiv2 throws standard exceptions as well as its own on damaged files.
    logCause("No tags are read from " + file.filename().string(), error);
    return std::nullopt;
  }
}

}  // namespace triptych::app
