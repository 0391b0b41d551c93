# The mosaic paper's first experiment: a narrow camera scans flat, faint ground. It aids the IMU from 50 s to 100 s.
format: 1
name: mosaic-scan
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2050
  speed_m_s: 100
  legs:
    - {seconds: 150}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 1
  accel_bias_mg: 1
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 5, width: 400, height: 240, fov_deg: 5, scan_limit_deg: 5, gimbal_sigma_deg: 0.005}
ground: {height_m: 50, relief_m: 4, gsd_m: 0.5, contrast: 0.3}
study:
  runs: 100
  points: 30
  noise_px: 0.5
  aid: mosaic
  aided_s: [50, 100]
  methods:
    - {name: default}
    - {name: mosaic, scan: mosaic}
    - {name: two-view, scan: two-view}
  sweep: {parameter: camera.fov_deg, values: [5, 30], at_s: 100, state: ve_m_s}
