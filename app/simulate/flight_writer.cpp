#include "app/simulate/flight_writer.h"

#include "app/files/table_writer.h"

namespace triptych::app {

void writeFlightTables(const fs::path& folder, const Flight& flight, const CameraSection& camera,
                       std::span<const nav::PanTilt> gimbal) {
  TableWriter imu("t,gx,gy,gz,ax,ay,az");
  for (const nav::ImuSample& sample : flight.imu_samples)
    imu.number(sample.t, 6).numbers(sample.rate, 10).numbers(sample.force, 7).endRow();
  imu.save(folder / "imu.csv");

  TableWriter frames(std::string("t,file,pan_deg,tilt_deg") + (flight.zooms() ? ",zoom" : ""));
  for (std::size_t i = 0; i < flight.frames.size(); ++i) {
    frames.number(flight.frames[i].t - camera.time_offset_s, 6).text(flight.frames[i].name);
    frames.number(degrees(gimbal[i].pan), 5).number(degrees(gimbal[i].tilt), 5);
    if (flight.zooms()) frames.number(flight.lenses[flight.frames[i].lens].zoom, 6);
    frames.endRow();
  }
  frames.save(folder / "frames.csv");

  TableWriter barometer("t,pressure_pa");
  for (const auto& [t, height_m] : flight.pressure_altitudes)
    barometer.number(t, 6).number(nav::standardPressure(height_m), 2).endRow();
  if (!flight.pressure_altitudes.empty()) barometer.save(folder / "barometer.csv");

  if (flight.fixes.empty()) return;
  TableWriter gnss("t,lat_deg,lon_deg,height_m,sigma_h_m,sigma_v_m");
  for (const nav::GnssFix& fix : flight.fixes)
    gnss.number(fix.t, 6).position(fix.position).number(fix.sigma_h_m, 3).number(fix.sigma_v_m, 3).endRow();
  gnss.save(folder / "gnss.csv");
}

}  // namespace triptych::app
