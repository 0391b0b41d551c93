# Two vehicles with poor IMUs, half a lap apart on one racetrack. As in the cooperative paper's experiment, each
# corrects itself from the other's frames and, from its second lap on, from its own.
format: 1
name: holding-pattern
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2300
  speed_m_s: 100
  laps: 2
  legs:
    - {seconds: 20}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 40}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 20}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 10
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.001
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 0.5, width: 554, height: 842, fx: 1570, fy: 1570, cx: 276.5, cy: 420.5}
ground: {height_m: 300, relief_m: 400, gsd_m: 1.5}
vehicles:
  - {name: first}
  - {name: second, start_m: [0, 3824, 0], heading_deg: 180}
study:
  runs: 100
  points: 120
  noise_px: 0.5
  aid: loop,cooperative
  link: {query_every_s: 10}
  methods:
    - {name: default}
    - {name: exact, correlations: graph}
    - {name: correlations-ignored, correlations: ignored}
    - {name: centralised, correlations: centralised}
