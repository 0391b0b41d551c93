#include "app/results/tables.h"

#include <sstream>

#include <fmt/format.h>

#include "app/files/table_reader.h"
#include "app/files/table_writer.h"
#include "app/formats/words.h"
#include "nav/geometry/rotation.h"

namespace triptych::app {

void writeCameras(const fs::path& file, const Solution& solution) {
  constexpr int kPoseColumns = 7;
  TableWriter table(
      std::string("file,t,lat_deg,lon_deg,height_m,status,qw,qx,qy,qz,sigma_n_m,sigma_e_m,sigma_d_m,tie_points,note") +
      (solution.clock.utc_at_zero ? ",utc" : ""));
  for (const FrameResult& frame : solution.frames) {
    table.text(frame.name).number(frame.t, 6);
    if (const auto& pose = frame.world_from_camera) {
      const nav::TrajectoryPoint point = nav::report(solution.world, frame.t, *pose, frame.covariance);
      const Quaterniond ned_from_camera = solution.world.worldFromNed(pose->position).conjugate() * pose->rotation;
      table.position(point.position).text(nameOf(frame.status));
      table.number(ned_from_camera.w(), 9).numbers(ned_from_camera.vec(), 9);
      table.numbers(point.positionSigma(), 4);
    } else {
      table.numbers(nav::unknownVector(), 0).text(nameOf(frame.status));
      for (int i = 0; i < kPoseColumns; ++i) table.text("");
    }
    table.number(frame.tie_points, 0).text(frame.note);
    if (solution.clock.utc_at_zero) table.text(solution.clock.utcAt(frame.t));
    table.endRow();
  }
  table.save(file);
}

void writeControl(const fs::path& file, std::span<const ControlResult> points) {
  TableWriter table("name,use,lat_deg,lon_deg,height_m,marks,wrong_marks,error_n_m,error_e_m,error_d_m,miss_px");
  for (const ControlResult& point : points) {
    table.text(point.name).text(point.use()).position(point.place).number(point.marks, 0);
    table.text(fmt::format("{}", fmt::join(point.fit.wrong_marks, " ")));
    table.numbers(point.fit.error.value_or(nav::unknownVector()), 4).number(point.fit.residual_px, 2).endRow();
  }
  table.save(file);
}

void writeScan(const fs::path& file, const Solution& solution) {
  TableWriter table(
      "t,reference,frames,downward,inliers,direction_x,direction_y,direction_z,turn_x_deg,turn_y_deg,turn_z_deg");
  for (const auto& mosaic : solution.temporary_mosaics) {
    const auto& motion = mosaic.motion;
    table.number(solution.frames[mosaic.next].t, 6).number(mosaic.reference(), 0).number(mosaic.frames.size(), 0);
    table.number(mosaic.next, 0)
        .number(mosaic.inliers, 0)
        .numbers(motion ? motion->direction : nav::unknownVector(), 5);
    table
        .numbers(motion ? Vector3d(degrees(1) * nav::logRotation(motion->reference_from_frame)) : nav::unknownVector(),
                 4)
        .endRow();
  }
  table.save(file);
}

void writeUpdates(const fs::path& file, const std::vector<nav::UpdateRecord>& updates) {
  TableWriter table("t,kind,frames,inliers,accepted,reason,innovation_m,chi_square,gate,residual_px,vehicles");
  for (const nav::UpdateRecord& update : updates) {
    table.number(update.t, 6).text(nameOf(update.kind)).text(fmt::format("{}", fmt::join(update.frames, " ")));
    table.number(update.inliers, 0).number(update.accepted ? 1 : 0, 0).text(update.reason);
    table.number(update.innovation_m, 4)
        .number(update.chi_square, 3)
        .number(update.gate, 3)
        .number(update.residual_px, 3);
    table.text(fmt::format("{}", fmt::join(update.vehicles, "/"))).endRow();
  }
  table.save(file);
}

std::vector<nav::UpdateRecord> readUpdates(const fs::path& file) {
  TableReader table(file, {"t", "kind", "frames", "inliers", "accepted", "reason"});
  std::vector<nav::UpdateRecord> updates;
  while (table.next()) {
    std::istringstream frames(table.text("frames"));
    const auto kind = nav::aidNamed(table.text("kind"));
    if (!kind)
      throw table.error("damaged-results", phrase("{} is no kind of update", table.text("kind")),
                        "Run the project again, with --overwrite");
    updates.push_back({table.number("t"),
                       *kind,
                       {std::istream_iterator<int>(frames), {}},
                       static_cast<int>(table.number("inliers", 0, 1e9)),
                       table.number("accepted") != 0,
                       table.text("reason"),
                       table.optionalNumber("innovation_m"),
                       table.optionalNumber("chi_square"),
                       table.optionalNumber("gate"),
                       table.optionalNumber("residual_px")});
    if (!table.has("vehicles")) continue;
    for (const std::string_view name : wordsOf(table.text("vehicles"), "/")) updates.back().vehicles.emplace_back(name);
  }
  return updates;
}

}  // namespace triptych::app
