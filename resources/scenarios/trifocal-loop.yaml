# The trifocal paper's simulation: a triplet every ten seconds to 150 s, a minute with none, then the loop.
format: 1
name: trifocal-loop
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 28.2
  lon_deg: 113.0
  height_m: 80
  speed_m_s: 5
  legs:
    - {seconds: 30}
    - {seconds: 40, turn_deg: 180}
    - {seconds: 65}
    - {seconds: 40, turn_deg: 180}
    - {seconds: 40}
imu:
  rate_hz: 100
  gyro_bias_deg_h: 720
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 0.1, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 1}
# The long side lies along the track: frames ten seconds apart would hardly overlap otherwise.
camera: {rate_hz: 1, width: 640, height: 480, fx: 260, fy: 260, cx: 376, cy: 240, mount_rpy_deg: [0, 0, 90]}
ground: {height_m: 50, relief_m: 5, gsd_m: 0.12}
study:
  runs: 200
  points: 120
  noise_px: 1
  aid: none
  triplets:
    - {at_s: [0, 1, 10], every_s: 10, until_s: 150}
    - {at_s: [0, 1, 210]}
  methods:
    - {name: default}
    - {name: trifocal, constraint: trifocal}
    - {name: three-view, constraint: three-view}
  sweep: {parameter: study.points, values: [15, 30, 60, 120, 200], at_s: 210}
