# The three-view paper's simulation: inertial flight round a loop, with one update at the end of each lap.
format: 1
name: three-view-loop
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2300
  speed_m_s: 100
  legs:
    - {seconds: 150}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 150}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 141.5}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 141.5}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 37}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 10
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
# 20 degrees across the track and 30 along it.
camera: {rate_hz: 1, width: 554, height: 842, fx: 1570, fy: 1570, cx: 276.5, cy: 420.5}
ground: {height_m: 300, relief_m: 400, gsd_m: 1.5}
study:
  runs: 100
  points: 120
  noise_px: 1
  aid: none
  # The stored frames are 100 m apart, and the third is 500 m beyond them.
  triplets:
    - {at_s: [1, 2, 427]}
    - {at_s: [1, 2, 830]}
  methods:
    - {name: default}
    - {name: three-view, constraint: three-view}
    - {name: three-view-one-pass, constraint: three-view, iterations: 1}
    - {name: three-view-no-epipolar, constraint: three-view, epipolar_rows: false}
