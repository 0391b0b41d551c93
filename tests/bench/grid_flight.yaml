# For scripts/figures, which fills in the size and takes the IMU out: photos that overlap by 76% ahead and 65% aside.
format: 1
name: grid
sensor_faults: false
trajectory:
  {lat_deg: 47, lon_deg: 9, height_m: 400, speed_m_s: 10, rocking_deg: 1, laps: LAPS,
   legs: [{seconds: LEG}, {seconds: 12.5, turn_deg: 180}, {seconds: LEG}, {seconds: 12.5, turn_deg: -180}]}
imu: {rate_hz: 20, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
camera: {rate_hz: 0.24, width: 640, height: 480, fov_deg: 60}
ground: {height_m: 200, relief_m: 40, gsd_m: 0.5}
