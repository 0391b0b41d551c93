# With no GNSS, a scanning aircraft flies out for 100 s, turns, and comes back along its own strip.
format: 1
name: go-home
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2050
  speed_m_s: 100
  legs:
    - {seconds: 100}
    - {seconds: 20, turn_deg: -90}
    - {seconds: 60, turn_deg: 270}
    - {seconds: 125}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 1
  accel_bias_mg: 1
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 5, width: 400, height: 240, fov_deg: 5, scan_limit_deg: 5, gimbal_sigma_deg: 0.005}
ground: {height_m: 50, relief_m: 40, gsd_m: 1.2, contrast: 0.3}
study:
  runs: 20
  points: 60
  noise_px: 0.5
  aid: mosaic,loop
  methods:
    - {name: default}
    - {name: no-loops, aid: mosaic}
