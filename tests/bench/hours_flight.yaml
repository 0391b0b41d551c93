# For scripts/figures, which fills in the laps of 20 minutes: strips that overlap by 45%, at a frame a second.
format: 1
name: hours
sensor_faults: false
trajectory:
  {lat_deg: 47, lon_deg: 9, height_m: 400, speed_m_s: 10, rocking_deg: 1, laps: SIZE,
   legs: [{seconds: 580}, {seconds: 20, turn_deg: 180}, {seconds: 580}, {seconds: 20, turn_deg: -180}]}
imu: {rate_hz: 100, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 320, height: 240, fov_deg: 60}
ground: {height_m: 200, relief_m: 40, gsd_m: 0.7}
