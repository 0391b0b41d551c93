#include <gdal_priv.h>
#include <opencv2/imgproc.hpp>

#include "app/files/text_file.h"
#include "tests/fuzz/camera_writers.h"
#include "tests/support/folders.h"
#include "tests/support/photo_files.h"

namespace triptych::app {

class BandsTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;

  /// With NaN where it is clear.
  static cv::Mat1f valuesOf(const fs::path& file) {
    const terrain::Dataset dataset = terrain::openRaster(file);
    cv::Mat1f values(dataset->GetRasterYSize(), dataset->GetRasterXSize());
    cv::Mat1f mask(values.size());
    for (const auto& [band, to] :
         {std::pair(dataset->GetRasterBand(1), &values), {dataset->GetRasterBand(1)->GetMaskBand(), &mask}}) {
      if (band->RasterIO(GF_Read, 0, 0, to->cols, to->rows, to->data, to->cols, to->rows, GDT_Float32, 0, 0) != CE_None)
        throw std::runtime_error("The mosaic cannot be read");
    }
    values.setTo(NAN, mask == 0);
    return values;
  }

  static void verifyRange(const cv::Mat1f& values, double least, double most) {
    double lowest = 0;
    double highest = 0;
    cv::minMaxLoc(values, &lowest, &highest, nullptr, nullptr, values > -1e9);
    QCOMPARE_GE(lowest, least);
    QCOMPARE_LE(highest, most);
    QCOMPARE_GT(highest - lowest, 0.3 * (most - least));
  }

 private slots:
  void eachBandGetsAMosaicThatOverliesTheOthers() {
    const fs::path out = scratch_ / "bands-out";
    QCOMPARE(test::triptych({"run", test::makeBandPhotos(scratch_ / "bands"), "--out", out}).status, 0);
    QCOMPARE(loadResults(out).kinds, (std::vector<std::string>{"nir", "red"}));
    QCOMPARE(
        test::triptych({"export", out, "--format", "geotiff", "--kind", "red", "--out", scratch_ / "red.tif"}).status,
        0);
    VERIFY_CODE(
        test::triptych({"export", out, "--format", "png", "--kind", "blue", "--out", scratch_ / "blue.png"}).findings,
        "unknown-name");
    const cv::Mat1f infrared = valuesOf(out / kMosaicFile);
    const cv::Mat1f red = valuesOf(scratch_ / "red.tif");
    verifyRange(infrared, 5000, 5255);
    verifyRange(red, 1000, 1255);
    QCOMPARE(red.size(), infrared.size());
    const cv::Rect middle(red.cols / 2 - 64, red.rows / 2 - 64, 128, 128);
    QCOMPARE_LT(cv::norm(cv::phaseCorrelate(cv::Mat1f(red(middle) - 1128), cv::Mat1f(5127 - infrared(middle)))), 0.5);
  }

  void thermalValuesAreKept() {
    for (const bool is_radiometric : {true, false}) {
      const test::Scratch scratch;
      const fs::path folder = test::fewPhotos(scratch / "photos");
      for (int i = 0; i < 6; ++i) {
        const fs::path photo = folder / fmt::format("{}.jpg", i);
        cv::Mat values;
        test::pixelsOf(photo, false)
            .convertTo(values, is_radiometric ? CV_16U : CV_32F, is_radiometric ? 4 : 0.1, is_radiometric ? 9000 : -10);
        if (is_radiometric) {
          writeFile(photo, test::withRadiometricValues(readBytes(photo), values, true));
        } else {
          test::writeWithTagsOf(photo, fs::path(photo).replace_extension(".tif"), values);
          fs::remove(photo);
        }
      }
      const test::Outcome outcome = test::triptych({"run", folder, "--out", scratch / "out"});
      if (is_radiometric) VERIFY_CODE(outcome.findings, "radiometric-values");
      verifyRange(valuesOf(scratch / "out" / kMosaicFile), is_radiometric ? 9000 : -10, is_radiometric ? 10020 : 15.5);
    }
  }
};

TRIPTYCH_TEST(BandsTest)

}  // namespace triptych::app

#include "bands_test.moc"
