# For scripts/figures, which fills in the laps: a circuit of 7 km and 230 s, with a camera and an IMU like the loop flight's.
format: 1
name: racetrack
sensor_faults: false
trajectory:
  {lat_deg: 47, lon_deg: 9, height_m: 1300, speed_m_s: 30, rocking_deg: 1, laps: SIZE,
   legs: [{seconds: 70}, {seconds: 45, turn_deg: 180}, {seconds: 70}, {seconds: 45, turn_deg: 180}]}
imu: {rate_hz: 100, gyro_bias_deg_h: 10, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.01, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 10, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 640, height: 480, fov_deg: 49}
ground: {height_m: 800, relief_m: 100, gsd_m: 0.7}
