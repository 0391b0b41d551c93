#include <opencv2/imgproc.hpp>

#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "mosaic/image/image_file.h"
#include "mosaic/image/likeness.h"
#include "tests/fuzz/camera_writers.h"
#include "tests/support/folders.h"
#include "tests/support/ground_marks.h"
#include "tests/support/photo_files.h"

namespace triptych::app {

class PhotoSourcesTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  const fs::path folder_ = scratch_ / "photos";

  [[nodiscard]] fs::path photo(int number) const { return folder_ / fmt::format("{}.jpg", number); }
  void tagAll(const test::Tags& tags) const {
    for (int i = 0; i < 6; ++i) test::writeTags(photo(i), tags);
  }
  [[nodiscard]] nav::Geodetic placeOf(int frame) const {
    return importFlight(folder_).frames.at(frame).telemetry.position.value();
  }

 private slots:
  void init() {
    fs::remove_all(folder_);
    test::fewPhotos(folder_);
  }

  void anImpossibleAltitudeIsNamedAndIgnored() {
    for (const auto& [altitude, code] : {std::pair("0/1", "zero-altitudes"), {"1400/1", "stray-altitudes"}}) {
      test::writeTags(photo(0), {{"Exif.GPSInfo.GPSAltitude", altitude}});
      VERIFY_CODE(importFlight(folder_).findings.warnings, code, "0.jpg");
      QCOMPARE_LT(std::abs(placeOf(0).height_m - 400), 3.0);
    }
  }

  void theSourceThatFitsTheOtherPhotosIsTaken() {
    for (int i = 0; i < 6; ++i)
      test::writeTags(photo(i), {{"Xmp.drone-dji.AbsoluteAltitude", fmt::format("{:.2f}", placeOf(i).height_m)}});
    const double height_m = placeOf(2).height_m;
    test::writeTags(photo(2), {{"Exif.GPSInfo.GPSAltitude", "430/1"}});
    VERIFY_CODE(importFlight(folder_).findings.warnings, "tags-disagree", "2.jpg", "XMP");
    QCOMPARE_LT(std::abs(placeOf(2).height_m - height_m), 0.01);
  }

  void aFrozenPositionIsLeftOutThoughItWasRounded() {
    const nav::Geodetic last = placeOf(3);
    for (const int i : {4, 5})
      test::writeTags(photo(i),
                      {{"Exif.GPSInfo.GPSLatitude", fmt::format("{:.0f}/100000000 0/1 0/1", 1 - 1e8 * last.lat_deg)},
                       {"Exif.GPSInfo.GPSLongitude", fmt::format("{:.0f}/100000000 0/1 0/1", 1e8 * last.lon_deg)}});
    test::writeTags(photo(4), {{"Exif.Photo.DateTimeOriginal", "2024:05:01 10:00:07"}});
    VERIFY_CODE(importFlight(folder_).findings.warnings, "positions-frozen", "4.jpg and 5.jpg");
  }

  void aMissingHemisphereIsFoundFromTheCourse() {
    tagAll({{"Exif.GPSInfo.GPSLatitudeRef", ""}, {"Xmp.drone-dji.FlightYawDegree", "40"}});
    VERIFY_CODE(importFlight(folder_).findings.warnings, "no-hemisphere", "South");
    QCOMPARE_LT(placeOf(0).lat_deg, -33.0);
  }

  void aSideFileGivesThePosition() {
    writeFile(folder_ / "1.xmp",
              "<x:xmpmeta xmlns:x='adobe:ns:meta/'><rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#'>"
              "<rdf:Description xmlns:exif='http://ns.adobe.com/exif/1.0/' exif:GPSLatitude='33,53.97S' "
              "exif:GPSLongitude='18,36.03E'/></rdf:RDF></x:xmpmeta>");
    QCOMPARE_LT(std::abs(placeOf(1).lat_deg + 33.8995), 1e-7);
    VERIFY_CODE(importFlight(folder_).findings.assumptions, "tag-sources", "an XMP file");
  }

  void djisMarksGiveTimesAndPlaces() {
    std::vector<nav::GnssFix> fixes;
    for (int i = 0; i < 6; ++i) fixes.push_back({100 + i / 0.6, nav::WorldFrame(placeOf(i)).toGeodetic({0.5, 0, 0})});
    for (int i = 0; i < 6; ++i) fs::rename(photo(i), folder_ / fmt::format("100_0005_{:04}.JPG", i + 1));
    writeFile(folder_ / "100_0005_Timestamp.MRK", test::toDjiMarks(fixes));
    const Frame frame = importFlight(folder_).frames.at(1);
    QCOMPARE_LT(std::abs(frame.t - 1 / 0.6), 1e-4);
    QCOMPARE_LT(frame.telemetry.sigma_h_m, 0.05);
  }

  void aCalibrationFollowsThePicture() {
    struct Edit {
      cv::Size size;
      const char* zoom;
      double focal_px;
    };
    tagAll({{"Exif.Photo.FocalLengthIn35mmFilm", ""},
            {"Xmp.drone-dji.CalibratedFocalLength", "3600"},
            {"Xmp.drone-dji.CalibratedOpticalCenterX", "2000"},
            {"Xmp.drone-dji.CalibratedOpticalCenterY", "1500"}});
    const cv::Mat pixels = test::pixelsOf(photo(0));
    for (const auto& [size, zoom, focal_px] :
         {Edit{{200, 150}, "1/1", 180}, {{400, 225}, "1/1", 360}, {{300, 400}, "1/1", 360}, {{400, 300}, "2/1", 720}}) {
      cv::Mat edited;
      cv::resize(pixels, edited, size);
      test::writeWithTagsOf(photo(0), photo(0), edited);
      test::writeTags(photo(0), {{"Exif.Photo.DigitalZoomRatio", zoom}});
      QCOMPARE_LT(std::abs(importFlight(folder_).cameraOf(0).fx - focal_px), 0.5);
    }
  }

  void copiesThumbnailsAndMasksAreNoFrames() {
    cv::Mat small;
    cv::resize(test::pixelsOf(photo(2)), small, {}, 0.4, 0.4, cv::INTER_AREA);
    writeFile(folder_ / "preview.png", mosaic::encodeImage(small, ".png"));
    test::writeWithTagsOf(photo(1), folder_ / "edited.jpg", 0.9 * test::pixelsOf(photo(1)));
    cv::Mat1b mask(300, 400, 255);
    mask.colRange(0, 60) = 0;
    writeFile(folder_ / "3_mask.png", mosaic::encodeImage(mask, ".png"));
    writeFile(folder_ / "notes.doc", "windy");
    const Json info = Json::parse(test::triptych({"info", folder_, "--json"}).out);
    QCOMPARE(info["frames"].get<int>(), 6);
    std::set<std::string> left_out;
    for (const Json& entry : info["account"]) {
      if (!entry["used"].get<bool>()) left_out.insert(entry["file"].get<std::string>());
    }
    QCOMPARE(info["account"].size(), 10U);
    QCOMPARE(left_out, (std::set<std::string>{"edited.jpg", "notes.doc", "preview.png"}));
  }

  void heicAndRawFilesGiveTheirPictures() {
    test::writeHeic(folder_ / "a.HEIC", test::pixelsOf(photo(0)));
    test::writeDng(folder_ / "b.DNG", test::pixelsOf(photo(1), false));
    for (const auto& [name, number] : {std::pair("a.HEIC", 0), {"b.DNG", 1}}) {
      QCOMPARE_GT(mosaic::likenessOf(test::pixelsOf(folder_ / name, false), test::pixelsOf(photo(number), false), 48),
                  0.95);
      fs::remove(photo(number));
    }
    const Flight flight = importFlight(folder_);
    QCOMPARE(flight.frames.size(), 6U);
    QCOMPARE(flight.cameraOf(5).width, 400);
  }

  void aFocalLengthInMillimetresIsQuestioned() {
    VERIFY_CODE(test::triptych({"info", folder_, "--focal", "24"}).findings, "out-of-range", "--focal");
    VERIFY_CONTAINS(test::triptych({"info", folder_, "--focal", "85"}).out, "far from the recording's own");
  }

  void controlInFeetIsNamed() {
    std::vector<SurveyedPoint> survey = test::surveyOf(test::smallFlight());
    for (SurveyedPoint& point : survey) {
      point.place.height_m /= 0.3048;
      std::erase_if(point.marks, [](const auto& mark) { return mark.first >= 6; });
    }
    writeFile(scratch_ / "points.txt", test::gcpText(survey, [](int frame) { return fmt::format("{}.jpg", frame); }));
    VERIFY_CONTAINS(test::triptych({"info", folder_, "--gcp", scratch_ / "points.txt"}).out, "P0 (");
    VERIFY_CODE(
        test::triptych({"run", folder_, "--gcp", scratch_ / "points.txt", "--no-mosaic", "--out", scratch_ / "out"})
            .findings,
        "control-moves-heights", "feet");
  }
};

TRIPTYCH_TEST(PhotoSourcesTest)

}  // namespace triptych::app

#include "photo_sources_test.moc"
