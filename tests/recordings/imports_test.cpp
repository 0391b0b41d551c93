#include "app/files/json.h"
#include "app/files/text_file.h"
#include "app/import/import.h"
#include "app/pipeline/pipeline.h"
#include "mosaic/global/mosaic_file.h"
#include "nav/geometry/rays.h"
#include "nav/geometry/rotation.h"
#include "nav/geometry/statistics.h"
#include "nav/init/level_ground.h"
#include "tests/support/flights.h"

namespace triptych::app {

/// Real video, logs and bags, in the folder that `TRIPTYCH_TEST_DATA` names.
class RecordedFormatsTest : public QObject {
  Q_OBJECT

  const fs::path data_ = fs::path(qEnvironmentVariable("TRIPTYCH_TEST_DATA").toStdString()) / "data";
  test::Scratch scratch_;

  Results run(const fs::path& input, const Settings& settings = {}) {
    Progress progress;
    return runProject({scratch_ / input.stem(), data_ / input, settings}, progress);
  }

 private slots:
  void initTestCase() { test::needSharedData(); }

  void eachOpensWithItsCounts() {
    struct Counts {
      int frames, samples, positions;
      double lat_deg = NAN;
    };
    for (const auto& [name, counts] :
         std::map<std::string, Counts>{{"gimbal-video/aphill_short.ts", {48, 0, 48, 38.25}},
                                       {"gimbal-video/aphill_klv_10s.ts", {10, 0, 300, 38.16}},
                                       {"gimbal-video/aphill_240_1fps_crf32.mp4", {310, 0, 0}},
                                       {"gimbal-video/sample-stream.ts", {277, 0, 277, 34.72}},
                                       {"gimbal-video/Truck.klv", {0, 0, 711, 41.10}},
                                       {"dji-subtitles/air2s.srt", {0, 0, 17, 41.42}},
                                       {"dji-subtitles/matrice_300.srt", {0, 0, 381, 36.61}},
                                       {"dji-subtitles/mavic_2pro_new.SRT", {0, 0, 8952, -35.08}},
                                       {"dji-subtitles/mavic_air.SRT", {0, 0, 0}},
                                       {"dji-subtitles/mavic_pro.SRT", {0, 0, 468, -20.25}},
                                       {"dji-subtitles/mavic_pro_buggy.SRT", {0, 0, 530, 42.47}},
                                       {"dji-subtitles/p4_rtk.SRT", {0, 0, 55, -34.24}},
                                       {"logs/log171.bin", {0, 11916, 1038, -35.36}},
                                       {"logs/sample_appended_multiple.ulg", {0, 2373, 0}},
                                       {"logs/sample_log_small.ulg", {0, 1298, 32}},
                                       {"logs/sample_px4_events.ulg", {0, 7783, 423}},
                                       {"logs/walk", {0, 20455, 536, 40.10}},
                                       {"logs/kalibr_imucam_chain.yaml", {0, 0, 0}}}) {
      const test::Outcome outcome = test::triptych({"info", data_ / name, "--json"});
      QVERIFY2(outcome.status == 0, outcome.messages.c_str());
      const Json json = Json::parse(outcome.out);
      QVERIFY2(json["frames"] == counts.frames && json["imu_samples"] == counts.samples &&
                   json["positions"] == counts.positions,
               outcome.out.c_str());
      QVERIFY2(std::isnan(counts.lat_deg) || std::abs(json["first_position"][0].get<double>() - counts.lat_deg) < 0.01,
               outcome.out.c_str());
    }
    for (const char* bag : {"logs/ardrone_imu.bag", "logs/phidgets_imu_upside_down.bag"})
      QCOMPARE_GT(importFlight(data_ / bag).imu_samples.size(), 1000U);
    VERIFY_CODE(test::errorOf([&] { importFlight(data_ / "logs/nav2_turtlebot.mcap"); }), "no-usable-topics");
  }

  void klvWithNoStampsIsTimedByItsOwnClock() {
    constexpr std::size_t kPacketSize = 188;
    std::string bytes = readBytes(data_ / "gimbal-video/sample-stream.ts");
    for (std::size_t at = 0; at + kPacketSize <= bytes.size(); at += kPacketSize) {
      if (bytes[at + 1] != 0x41 || bytes[at + 2] != 0x01) continue;  // The start of a packet of its KLV.
      bytes[bytes.find(std::string("\0\0\1", 3), at + 4) + 7] = 0;
    }
    writeFile(scratch_ / "unstamped.ts", bytes);
    const Flight stamped = importFlight(data_ / "gimbal-video/sample-stream.ts");
    const Flight unstamped = importFlight(scratch_ / "unstamped.ts");
    QCOMPARE(unstamped.fixes.size(), 277U);
    QCOMPARE_LT(std::abs(unstamped.fixes[150].t - stamped.fixes[150].t), 0.1);
  }

  void clipsLieOnTheGroundThatTheyName() {
    for (const auto& [name, named] : {std::pair("aphill_short.ts", nav::Geodetic{38.245545, -77.354007, 0}),
                                      {"aphill_klv_10s.ts", {38.184995, -77.357678, 0}}}) {
      const Results results = run(fs::path("gimbal-video") / name);
      QCOMPARE(results.solution.count(FrameStatus::kMatched), results.solution.frames.size());
      QVERIFY(!results.findings.has("tags-wrong"));
      const mosaic::MosaicReader mosaic(scratch_ / fs::path(name).stem() / kMosaicFile);
      const Eigen::Array2d share =
          mosaic.grid().pixelOf(named)->array() / Eigen::Array2d(mosaic.grid().width, mosaic.grid().height);
      QCOMPARE_LT((share - 0.5).abs().maxCoeff(), 0.25);
    }
  }

  void anOrbitWithNoTelemetryClosesOnItself() {
    const Results results = run("gimbal-video/aphill_240_1fps_crf32.mp4");
    const Solution& solution = results.solution;
    QVERIFY(results.mosaic);
    QCOMPARE(solution.count(FrameStatus::kMatched), solution.frames.size());
    QCOMPARE_LT(*solution.reprojection_rms_px, 1.0);
    // It stares at one place, and stops short of a full circle.
    QCOMPARE(std::ranges::count(solution.updates, nav::Aid::kLoop, &nav::UpdateRecord::kind), 0);
    double swept = 0;
    for (std::size_t i = 1; i < solution.frames.size(); ++i)
      swept += nav::logRotation(solution.frames[i].world_from_camera->rotation *
                                solution.frames[i - 1].world_from_camera->rotation.conjugate())
                   .z();
    QCOMPARE_GT(std::abs(swept), kPi);
    // A red board and the top of a pole, model-labelled in the first frame and the last. Their rays must meet.
    const FrameResult& first = solution.frames.front();
    const FrameResult& last = solution.frames.back();
    for (const auto& [early, late] :
         {std::pair(Vector2d(225.4, 195.9), Vector2d(293.9, 109.3)), {{80.2, 76.8}, {184.6, 146.0}}}) {
      const std::array rays{first.camera.ray(*first.world_from_camera, early),
                            last.camera.ray(*last.world_from_camera, late)};
      const Vector3d point = first.world_from_camera->inverse() * nav::intersectRays(rays).value();
      const double gap_px = 2 * (first.camera.project(point).value() - early).norm();
      qInfo("The ends miss by %.1f px, after %.0f degrees", gap_px, degrees(swept));
      QCOMPARE_LT(gap_px, 2.0);
    }
  }

  void logsAgreeWithTheirGnssAndBridgeAnOutage() {
    for (const auto& [name, from] : {std::pair("logs/log171.bin", 100), {"logs/walk", 60}}) {
      const Flight flight = importFlight(data_ / name);
      const Solution solution =
          run(name, {.deny_gnss = {std::to_string(from) + ":" + std::to_string(from + 10)}}).solution;
      for (const nav::Trajectory& track : {solution.filtered, solution.best}) {
        std::vector<double> sigmas;
        for (const nav::GnssFix& fix : flight.fixes) {
          const auto position = nav::positionAt(solution.world, track, fix.t);
          if (!position) continue;
          const bool is_withheld = std::abs(fix.t - flight.startTime() - from - 5) <= 5;
          const Vector3d own =
              is_withheld ? std::ranges::lower_bound(track, fix.t, {}, &nav::TrajectoryPoint::t)->positionSigma()
                          : Vector3d::Zero();
          const Vector3d variance = own.cwiseAbs2() + Vector3d(fix.sigma_h_m, fix.sigma_h_m, fix.sigma_v_m).cwiseAbs2();
          sigmas.push_back((solution.world.toWorld(fix.position) - *position)
                               .cwiseAbs()
                               .cwiseQuotient(variance.cwiseSqrt())
                               .maxCoeff());
          if (is_withheld) QCOMPARE_LT(sigmas.back(), 3.0);
        }
        QCOMPARE_LT(nav::quantile(sigmas, 0.99), 3.0);
      }
    }
  }
};

TRIPTYCH_TEST(RecordedFormatsTest)

}  // namespace triptych::app

#include "imports_test.moc"
