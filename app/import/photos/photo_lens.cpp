#include "app/import/photos/photo_lens.h"

#include "app/files/text_file.h"

namespace triptych::app {
namespace {

using PixelSize = Eigen::Array2d;

/// How a file's pixels lie on those of the picture that a tag refers to.
struct Framing {
  double scale = 1;
  bool is_turned = false;
  bool is_cropped = false;
  bool is_doubtful =
      false;  ///< Whether it was cut to a shape that no camera gives, so that a resize cannot be told from it.
};

/// A camera's other shapes are centred crops that keep one side of its sensor whole.
Framing framingOf(PixelSize original, const PhotoTags& photo) {
  const PixelSize size(photo.width, photo.height);
  if (!(original >= 1).all()) return {};
  const bool is_turned = (size.x() - size.y()) * (original.x() - original.y()) < 0;
  if (is_turned) original.reverseInPlace();
  const PixelSize scales = size / original;
  const auto isNear = [&](double ratio, double wanted) {
    return std::abs(ratio / wanted - 1) < 0.005 + 1 / size.minCoeff();
  };
  const bool is_cropped = !isNear(scales.x(), scales.y());
  const bool is_usual = std::ranges::any_of(std::array{1.0, 4.0 / 3, 3.0 / 2, 16.0 / 9}, [&](double shape) {
    return isNear(size.maxCoeff() / size.minCoeff(), shape);
  });
  return {scales.maxCoeff(), is_turned, is_cropped, is_cropped && !is_usual && scales.maxCoeff() != 1};
}

PixelSize takenSizeOf(const PhotoMetadata& tags) {
  return {tags.number("PixelXDimension").value_or(0), tags.number("PixelYDimension").value_or(0)};
}

/// DJI and Skydio calibrate on the whole sensor, and put its centre at about half its size.
Framing calibratedFraming(const PhotoMetadata& tags, const PhotoTags& photo) {
  constexpr double kLargestOffset = 0.08;
  const PixelSize whole(
      2 * tags.anyOf({"drone-dji.CalibratedOpticalCenterX", "drone-skydio.CalibratedOpticalCenter/X"}).value_or(0),
      2 * tags.anyOf({"drone-dji.CalibratedOpticalCenterY", "drone-skydio.CalibratedOpticalCenter/Y"}).value_or(0));
  for (const PixelSize& known : {takenSizeOf(tags), PixelSize(photo.width, photo.height)}) {
    if (((whole / known - 1).abs() < kLargestOffset).all()) return framingOf(known, photo);
  }
  return framingOf((whole >= 1).all() ? whole : takenSizeOf(tags), photo);
}

/// On the sensor, in pixels of the file. Zero if the tags do not say.
double pixelsPerMillimetre(const PhotoMetadata& tags, const Framing& framing) {
  const std::map<double, double> millimetres_per_unit{{2, 25.4}, {3, 10}, {4, 1}, {5, 0.001}};
  const auto unit = millimetres_per_unit.find(tags.number("FocalPlaneResolutionUnit").value_or(2));
  return unit == millimetres_per_unit.end()
             ? 0
             : tags.number("FocalPlaneXResolution").value_or(0) / unit->second * framing.scale;
}

/// The 35 mm equivalent refers to the whole sensor's diagonal. A wide photo is usually a crop of a 4:3 sensor.
double focalByEquivalent(const PhotoMetadata& tags, const Framing& framing, const PhotoTags& photo) {
  constexpr double kFilmDiagonal = 43.27;  // mm
  const PixelSize size =
      framing.is_cropped ? PixelSize(framing.scale * takenSizeOf(tags)) : PixelSize(photo.width, photo.height);
  const double diagonal = size.maxCoeff() > 1.6 * size.minCoeff() ? 1.25 * size.maxCoeff() : size.matrix().norm();
  return tags.number("FocalLengthIn35mmFilm").value_or(0) * diagonal / kFilmDiagonal;
}

double digitalZoomOf(const PhotoMetadata& tags) {
  return std::clamp(tags.number("DigitalZoomRatio").value_or(1), 1.0, 200.0);
}

/// The most exact of the three sources that the others bear out. Apple's equivalent includes a digital zoom, and
/// others' may.
void readFocalLength(const PhotoMetadata& tags, const Framing& framing, const Framing& calibrated_framing,
                     PhotoTags& photo) {
  constexpr double kMostApart = 0.15;
  const double longer = std::max(photo.width, photo.height);
  const double zoom = digitalZoomOf(tags);
  const auto isBelievable = [&](double focal_px) { return focal_px > 0.15 * longer && focal_px < 300 * longer; };
  const double by_equivalent =
      focalByEquivalent(tags, framing, photo) / (lowerCase(tags.text("Make")) == "apple" ? zoom : 1);
  const auto isBorneOut = [&](double focal_px) {
    return isBelievable(focal_px) &&
           (!isBelievable(by_equivalent) || std::abs(focal_px / by_equivalent - 1) < kMostApart ||
            std::abs(zoom * focal_px / by_equivalent - 1) < kMostApart);
  };
  const auto take = [&](double focal_px, double sigma_share, const char* source) {
    std::tie(photo.focal_px, photo.focal_sigma_share, photo.sources[PhotoFact::kLens]) =
        std::tuple(focal_px, sigma_share, source);
  };
  const double by_sensor = tags.number("FocalLength").value_or(0) * pixelsPerMillimetre(tags, framing);
  const double calibrated =
      tags.anyOf({"drone-dji.CalibratedFocalLength", "drone-skydio.CalibratedFocalLength/X"}).value_or(0) *
      calibrated_framing.scale;
  // Some thermal frames carry the calibration of the colour camera beside them.
  if (isBorneOut(calibrated) && (photo.kind != kThermalKind || calibrated_framing.scale >= 0.5)) {
    take(calibrated, 0.02, "the maker's calibrated focal length");
    photo.is_lens_doubtful = calibrated_framing.is_doubtful;
  } else if (isBorneOut(by_sensor)) {
    take(by_sensor, 0.03, "the focal length and the sensor's resolution");
  } else if (isBelievable(by_equivalent)) {
    take(by_equivalent, zoom > 1 ? nav::kUnknownFocalSigma / 1.5 : 0.05, "the 35 mm equivalent");
  }
}

/// Pix4D's fisheye tags give the image radius as C times a polynomial in the ray's angle over 90 degrees. Our
/// equidistant model has only odd powers of the angle, so it is fitted to that by least squares.
void readFisheye(const PhotoMetadata& tags, const Framing& framing, PhotoTags& photo) {
  constexpr int kSamples = 20;
  constexpr double kWidest = radians(80);
  if (lowerCase(tags.text("Camera.ModelType")) != "fisheye") return;
  photo.lens_model = nav::LensModel::Kind::kEquidistant;
  photo.focal_sigma_share = 0.15;  // An equivalent focal length means little for a fisheye.

  const std::vector<double> polynomial = tags.list("Camera.FisheyePolynomial");
  const std::vector<double> affine = tags.list("Camera.FisheyeAffineMatrix");
  if (polynomial.size() < 2 || polynomial.size() > 10 || affine.size() != 4) return;
  const double scale = std::abs(affine[0]) * framing.scale;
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
  photo.sources[PhotoFact::kLens] = "the fisheye's polynomial";
  photo.distortion = camera.distortion;
}

/// DJI's factory calibration, which holds unless the camera has taken the distortion out itself.
std::optional<nav::Camera> dewarpLens(const PhotoMetadata& tags, const Framing& framing, const PhotoTags& photo) {
  const std::vector<double> k = tags.list("drone-dji.DewarpData");
  if (k.size() != 9 || tags.number("drone-dji.DewarpFlag").value_or(0) != 0) return std::nullopt;
  nav::Camera camera = nav::Camera::ideal(photo.width, photo.height, framing.scale * (k[0] + k[1]) / 2);
  camera.cx += framing.scale * k[2];
  camera.cy += framing.scale * k[3];
  camera.distortion = {k[4], k[5], k[6], k[7], k[8]};
  return camera;
}

/// Pix4D's tags, whose lengths are in millimetres on the sensor, and whose three radial terms come first.
std::optional<nav::Camera> perspectiveLens(const PhotoMetadata& tags, const Framing& framing, const PhotoTags& photo) {
  const std::vector<double> k = tags.list("Camera.PerspectiveDistortion");
  const std::vector<double> centre = tags.list("Camera.PrincipalPoint");
  const std::optional<double> focal = tags.number("Camera.PerspectiveFocalLength");
  if (k.size() != 5 || centre.size() != 2 || !focal) return std::nullopt;
  const double scale = pixelsPerMillimetre(tags, framing);
  const bool is_in_pixels = lowerCase(tags.text("Camera.PerspectiveFocalLengthUnits")) == "px";
  nav::Camera camera = nav::Camera::ideal(photo.width, photo.height, *focal * (is_in_pixels ? framing.scale : scale));
  if (!framing.is_turned && !framing.is_cropped)
    std::tie(camera.cx, camera.cy) = std::pair(scale * centre[0] - 0.5, scale * centre[1] - 0.5);
  camera.distortion = {k[0], k[1], k[3], k[4], k[2]};
  return camera;
}

/// It is taken only if it fits this picture. No tag says which way one was turned, so that keeps only the radial terms.
void takeFactoryLens(const std::optional<nav::Camera>& lens, const char* source, PhotoTags& photo) {
  constexpr double kLargestOffset = 0.05;
  constexpr double kLargestChange = 0.15;
  if (!lens || !photo.focal_px || photo.lens_model != lens->model || photo.is_lens_doubtful) return;
  const Vector2d offset = Vector2d(lens->cx, lens->cy) - lens->centre();
  if (!(std::abs(lens->fx / *photo.focal_px - 1) < kLargestChange &&
        offset.norm() < kLargestOffset * lens->diagonal() && lens->isInvertible()))
    return;
  photo.focal_px = lens->fx;
  photo.focal_sigma_share = 0.01;
  photo.distortion = lens->distortion;
  photo.centre_offset_px = offset;
  photo.sources[PhotoFact::kLens] = source;
  if (photo.is_turned)
    std::tie(photo.centre_offset_px, photo.distortion[2], photo.distortion[3]) = std::tuple(Vector2d::Zero(), 0, 0);
}

/// Adobe's editors record a crop that they have applied, as shares of the picture.
std::optional<Eigen::AlignedBox2d> recordedCrop(const PhotoMetadata& tags) {
  if (tags.text("crs.HasCrop") != "True" || tags.text("crs.AlreadyApplied") != "True" ||
      tags.number("crs.CropAngle").value_or(0) != 0)
    return std::nullopt;
  const Eigen::AlignedBox2d crop(
      Vector2d(tags.number("crs.CropLeft").value_or(0), tags.number("crs.CropTop").value_or(0)),
      Vector2d(tags.number("crs.CropRight").value_or(1), tags.number("crs.CropBottom").value_or(1)));
  return crop.sizes().minCoeff() > 0.02 && crop.sizes().maxCoeff() <= 1 ? std::optional(crop) : std::nullopt;
}

void readWholeLens(const PhotoMetadata& tags, PhotoTags& photo) {
  const Framing framing = framingOf(takenSizeOf(tags), photo);
  const Framing calibrated = calibratedFraming(tags, photo);
  photo.stated_focal = tags.text("FocalLength") + tags.text("FocalLengthIn35mmFilm");
  photo.is_turned = framing.is_turned || calibrated.is_turned;
  photo.is_lens_doubtful = framing.is_doubtful;
  readFocalLength(tags, framing, calibrated, photo);
  readFisheye(tags, framing, photo);
  takeFactoryLens(dewarpLens(tags, calibrated, photo), "DJI's factory calibration", photo);
  takeFactoryLens(perspectiveLens(tags, framing, photo), "the factory calibration in Pix4D's tags", photo);
  if (photo.is_lens_doubtful) photo.focal_sigma_share = nav::kUnknownFocalSigma;
  if (photo.focal_px) *photo.focal_px *= digitalZoomOf(tags);
  photo.centre_offset_px *= digitalZoomOf(tags);
}

}  // namespace

void readLensTags(const PhotoMetadata& tags, PhotoTags& photo) {
  const std::optional<Eigen::AlignedBox2d> crop = recordedCrop(tags);
  if (!crop) return readWholeLens(tags, photo);
  const std::pair own_size(photo.width, photo.height);
  const Vector2d whole = Vector2d(photo.width, photo.height).cwiseQuotient(crop->sizes());
  std::tie(photo.width, photo.height) =
      std::pair(static_cast<int>(std::lround(whole.x())), static_cast<int>(std::lround(whole.y())));
  readWholeLens(tags, photo);
  std::tie(photo.width, photo.height) = own_size;
  photo.centre_offset_px += whole.cwiseProduct(Vector2d::Constant(0.5) - crop->center());
}

}  // namespace triptych::app
