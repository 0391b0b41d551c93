# The mosaic paper's loop: three views of one scene, kilometres apart, and one three-view update.
format: 1
name: mosaic-loop
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 3050
  speed_m_s: 100
  legs:
    - {seconds: 195}
    - {seconds: 48.5, turn_deg: -180}
    - {seconds: 186.5}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 1
  accel_bias_mg: 1
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 800, height: 600, fov_deg: 30, aim_at_m: [3500, -1000]}
ground: {height_m: 50, relief_m: 200, gsd_m: 4}
study:
  runs: 100
  points: 120
  noise_px: 1
  aid: none
  triplets:
    - {at_s: [23, 50, 405]}
  methods:
    - {name: default}
    - {name: three-view, constraint: three-view}
    - {name: three-view-one-pass, constraint: three-view, iterations: 1}
