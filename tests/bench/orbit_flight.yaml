# One orbit of 115 m radius. With the bank, the camera looks at the centre from 50 degrees off the vertical.
format: 1
name: orbit
sensor_faults: false
trajectory:
  lat_deg: 46.6
  lon_deg: 14.2
  height_m: 596
  speed_m_s: 8
  rocking_deg: 1
  legs: [{seconds: SIZE, turn_deg: 360}]
imu: {rate_hz: 50, gyro_bias_deg_h: 10, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
camera: {rate_hz: 0.45, width: 960, height: 720, fov_deg: 55, mount_rpy_deg: [0, 53, 90]}
ground: {height_m: 500, relief_m: 25, gsd_m: 0.15}
