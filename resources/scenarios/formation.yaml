# The cooperative paper's simulation: a follower with a poor IMU corrects itself from a leader's stored frames.
format: 1
name: formation
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2300
  speed_m_s: 100
  legs:
    - {seconds: 200}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 10
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.001
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
# 20 degrees across the track and 30 along it.
camera: {rate_hz: 1, width: 554, height: 842, fx: 1570, fy: 1570, cx: 276.5, cy: 420.5}
ground: {height_m: 300, relief_m: 400, gsd_m: 1.5}
vehicles:
  - name: leader
    imu: {rate_hz: 50, gyro_bias_deg_h: 1, accel_bias_mg: 1, gyro_noise_deg_sqrt_h: 0.001, accel_noise_ug_sqrt_hz: 100}
    initial: {sigma_position_m: 10, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
  - {name: follower, start_m: [-2000, 0, 0]}
study:
  runs: 200
  points: 280
  noise_px: 0.5
  aid: none
  # The leader's two frames are 200 m apart, and the follower's is 400 m beyond them. About 120 points are in all three.
  triplets:
    - {at_s: [1, 3, 27], vehicles: "leader,leader,follower", every_s: 10}
  methods:
    - {name: default}
    - {name: exact, correlations: graph}
    - {name: three-view, constraint: three-view}
    - {name: correlations-ignored, correlations: ignored}
    - {name: centralised, correlations: centralised}
