#include <QProcess>
#include <thread>

#include <fmt/core.h>
#include <gdal_priv.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/files/json.h"
#include "app/output/output_folder.h"
#include "app/project/frame_repository.h"
#include "app/project/project.h"
#include "mosaic/image/image_file.h"
#include "terrain/raster/geotiff.h"
#include "tests/support/flights.h"

namespace triptych::app {
namespace {

/// A server of our own on this machine, which counts its callers and hangs up on them.
class Listener {
 public:
  Listener() {
    sockaddr_in address{.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    socklen_t size = sizeof address;
    auto* general = reinterpret_cast<sockaddr*>(&address);
    if (bind(socket_, general, size) != 0 || listen(socket_, 8) != 0 || getsockname(socket_, general, &size) != 0)
      throw std::runtime_error("No port is free");
    port = ntohs(address.sin_port);
    thread_ = std::thread([this] {
      for (int caller = 0; (caller = accept(socket_, nullptr, nullptr)) >= 0; close(caller)) ++calls;
    });
  }
  ~Listener() {
    shutdown(socket_, SHUT_RDWR);
    thread_.join();
    close(socket_);
  }

  int port = 0;
  std::atomic<int> calls = 0;

 private:
  int socket_ = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
  std::thread thread_;
};

std::string virtualRaster(const std::string& band, const char* size = "2") {
  return fmt::format(R"(<VRTDataset rasterXSize="{0}" rasterYSize="{0}"><SRS>EPSG:4326</SRS>
    <GeoTransform>14,1,0,47,0,-1</GeoTransform><VRTRasterBand dataType="Float32" {1}</VRTRasterBand></VRTDataset>)",
                     size, band);
}

std::string rasterFrom(const std::string& source) {
  return virtualRaster("><SimpleSource><SourceFilename>" + source + "</SourceFilename></SimpleSource>");
}

}  // namespace

using test::triptych;

class StrangersTest : public QObject {
  Q_OBJECT

  test::Scratch scratch_;
  Listener server_;
  const std::string address_ = fmt::format("http://127.0.0.1:{}/x.tif", server_.port);

  test::Outcome heightIn(const std::string& raster) {
    writeFile(scratch_ / "model.tif", raster);
    return triptych({"terrain", scratch_ / "model.tif", "--at", "46,15", "--dtm-heights", "ellipsoid"});
  }

 private slots:
  void initTestCase() { qputenv("no_proxy", "*"); }

  void gdalLeftToItselfWouldCall() {
    const Listener own;
    writeFile(scratch_ / "remote.vrt", rasterFrom(fmt::format("/vsicurl/http://127.0.0.1:{}/x.tif", own.port)));
    QProcess::execute("gdalinfo", {"-nomd", "-checksum", (scratch_ / "remote.vrt").c_str()});
    QCOMPARE_GT(own.calls.load(), 0);
  }

  void aVirtualRasterOfLocalFilesOpens() {
    writeFile(scratch_ / "local.asc", "ncols 2\nnrows 2\nxllcorner 14\nyllcorner 45\ncellsize 1\n7 7\n7 7\n");
    VERIFY_CONTAINS(heightIn(rasterFrom(scratch_ / "local.asc")).out, "7.00 m");
  }

  void noRasterReachesTheNetwork() {
    for (const std::string& source :
         {address_, "/vsicurl/" + address_, "/vsicurl?url=" + address_, "/vsicurl_streaming/" + address_,
          "/vsizip//vsicurl/" + address_ + ".zip/a.tif", "/vsiwebhdfs/" + address_, "WMS:" + address_,
          "NETCDF:\"" + address_ + "\":z", fmt::format("PG:host=127.0.0.1 port={} dbname=x", server_.port)})
      QCOMPARE(heightIn(rasterFrom(source)).status, 2);
    VERIFY_CONTAINS(heightIn(rasterFrom("/vsicurl/" + address_)).messages, "only local files");
    QCOMPARE(heightIn("<WCS_GDAL><ServiceURL>" + address_ + "</ServiceURL></WCS_GDAL>").status, 2);
    QCOMPARE(triptych({"terrain", "/vsicurl/" + address_, "--at", "46,15"}).status, 2);
    QCOMPARE(triptych({"run", test::smallFlight(), "--out", scratch_ / "out", "--crs", address_}).status, 2);
    QCOMPARE(server_.calls.load(), 0);
  }

  void noRasterRunsAScript() {
    qputenv("GDAL_VRT_ENABLE_PYTHON", "YES");
    const std::string band = fmt::format(
        R"(subClass="VRTDerivedRasterBand"><PixelFunctionType>f</PixelFunctionType>
        <PixelFunctionLanguage>Python</PixelFunctionLanguage>
        <PixelFunctionCode>def f(*a, **k): open("{}", "w")</PixelFunctionCode>)",
        (scratch_ / "ran").string());
    QCOMPARE(heightIn(virtualRaster(band)).status, 2);
    QVERIFY(!fs::exists(scratch_ / "ran"));
  }

  void noPlaylistIsFollowed() {
    for (const std::string& text : {"#EXTM3U\n#EXT-X-TARGETDURATION:1\n#EXTINF:1,\n" + address_ + "\n#EXT-X-ENDLIST\n",
                                    "ffconcat version 1.0\nfile " + address_ + "\n"}) {
      writeFile(scratch_ / "clip.mp4", text);
      QCOMPARE(triptych({"info", scratch_ / "clip.mp4"}).status, 2);
    }
    QCOMPARE(triptych({"info", address_}).status, 2);
    QCOMPARE(server_.calls.load(), 0);
  }

  void nothingIsWrittenThroughALink() {
    const fs::path elsewhere = scratch_ / "elsewhere";
    fs::create_directories(elsewhere / "precious");
    for (const auto& [link, target] :
         {std::pair(kCheckpointsFolder, elsewhere), {kRepositoryFile, elsewhere / "new"}}) {
      const test::Scratch out;
      fs::create_symlink(target, out / link);
      VERIFY_CODE(triptych({"run", test::smallFlight(), "--out", out.path()}).findings, "symbolic-link");
    }
    const test::Scratch out;
    for (const char* link : {kStagingFolder, kSummaryFile, "trajectory.csv"})
      fs::create_symlink(link == std::string(kStagingFolder) ? elsewhere : elsewhere / link, out / link);
    QCOMPARE(triptych({"run", test::smallFlight(), "--out", out.path(), "--aid", "none", "--no-mosaic", "--overwrite"})
                 .status,
             0);
    QCOMPARE(std::vector<fs::path>(fs::directory_iterator(elsewhere), {}), std::vector{elsewhere / "precious"});
  }

  void aVehiclesNameIsNoPath() {
    writeFile(scratch_ / "group.triptych",
              R"({"format": 1, "inputs": ["a", "b"], "vehicles": [{"name": "../a"}, {"name": "b"}]})");
    VERIFY_CODE(triptych({"run", scratch_ / "group.triptych"}).findings, "invalid-vehicle-name");
  }

  void whatIsTooLargeIsRefusedUnread() {
    VERIFY_CODE(heightIn(virtualRaster(">", "2000000000")).findings, "past-limit");
    const terrain::MapGrid grid{terrain::Crs::utmAt({}), {0, 0}, {1, 1}, 30'000, 30'000};
    terrain::finishWriting(terrain::createGeoTiff(scratch_ / "huge.tif", grid, terrain::Bands::kRgba, 4096));
    VERIFY_CONTAINS(test::inputErrorOf([&] { mosaic::readImage(scratch_ / "huge.tif", mosaic::Colour::kRgb, 100); }),
                    "250 million pixels");
    writeFile(scratch_ / "deep.triptych", R"({"format": 1, "settings": )" + std::string(100'000, '['));
    VERIFY_CODE(triptych({"run", scratch_ / "deep.triptych"}).findings, "nested-too-deep");
    writeFile(scratch_ / "quoted.json", toText(Json::array({'"' + std::string(100, '[')})));
    QCOMPARE(readJson(scratch_ / "quoted.json").size(), 1U);
    writeFile(scratch_ / "deep.yaml", "name: " + std::string(100'000, '['));
    VERIFY_CODE(triptych({"simulate", scratch_ / "deep.yaml", "--out", scratch_ / "out"}).findings, "nested-too-deep");
    const fs::path flight = test::copyOfSmallFlight(scratch_ / "flight");
    writeFile(flight / "imu.csv", "t,gx,gy,gz,ax,ay,az" + std::string(20'000'001, '\n'));
    VERIFY_CODE(triptych({"info", flight}).findings, "past-limit", "imu.csv");
    std::string slow = "t,gx,gy,gz,ax,ay,az\n";
    for (int i = 0; i < 7000; ++i)
      slow += fmt::format("{},0,0,0,0,0,-9.8\n", i < 4000 ? 0.1 * i : 400 + 59.0 * (i - 4000));
    writeFile(flight / "imu.csv", slow);
    VERIFY_CODE(triptych({"info", flight}).findings, "past-limit", "imu.csv");
    fs::resize_file(flight / "imu.csv", 3'000'000'000);
    VERIFY_CODE(triptych({"info", flight}).findings, "past-limit", "imu.csv");
    mkfifo((scratch_ / "pipe.tif").c_str(), 0600);
    QCOMPARE(triptych({"terrain", scratch_ / "pipe.tif", "--at", "46,15"}).status, 2);
  }
};

TRIPTYCH_TEST(StrangersTest)

}  // namespace triptych::app

#include "strangers_test.moc"
