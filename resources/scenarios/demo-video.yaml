# A drone films farmland, and banks through a turn. The window's demo makes a video with subtitles of it.
format: 1
name: demo-video
trajectory:
  lat_deg: 47.25
  lon_deg: 8.9
  height_m: 700
  speed_m_s: 15
  heading_deg: 60
  rocking_deg: 1
  legs: [{seconds: 6}, {seconds: 12, turn_deg: 80}, {seconds: 4}]
imu: {rate_hz: 50, gyro_bias_deg_h: 20, accel_bias_mg: 5, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 5, sigma_h_m: 1.5, sigma_v_m: 3}
camera: {rate_hz: 10, width: 640, height: 360, fov_deg: 65}
ground: {height_m: 520, relief_m: 40, gsd_m: 0.35}
