# The terrain paper's flight: 800 s at 200 m/s over hills, at three heights and three resolutions.
format: 1
name: terrain-flight
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 1000
  speed_m_s: 200
  legs:
    - {seconds: 200}
    - {seconds: 150, turn_deg: 90}
    - {seconds: 150}
    - {seconds: 150, turn_deg: -90}
    - {seconds: 150}
imu:
  rate_hz: 10
  gyro_bias_deg_h: 1
  accel_bias_mg: 1
  gyro_noise_deg_sqrt_h: 0.05
  accel_noise_ug_sqrt_hz: 1000
initial: {sigma_position_m: 5, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 1000, height: 1000, fov_deg: 60}
ground: {height_m: 0, relief_m: 300, gsd_m: 12}
study:
  runs: 50
  points: 120
  noise_px: 0.5
  window: 6
  aid: terrain
  terrain: {spacing_m: 30, sigma_m: 2.3, every_s: 15, baseline_m: 200}
  methods:
    - {name: default}
    - {name: two-frame, terrain: two-frame}
  sweep:
    - {parameter: trajectory.height_m, values: [700, 1000, 3000], from_s: 0}
    - {parameter: camera.width + camera.height, values: [500, 1000, 4000], from_s: 0}
