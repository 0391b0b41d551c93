# The terrain paper's error analysis: fixes from two frames, as five things vary. Each run takes five pairs. Their frames
# are a second apart, so the speed is the baseline.
format: 1
name: terrain-sweep
sensor_faults: false  # As in the paper.
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 500
  speed_m_s: 40
  legs:
    - {seconds: 10}
imu:
  rate_hz: 50
  gyro_bias_deg_h: 100
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 1
  accel_noise_ug_sqrt_hz: 1000
initial: {sigma_position_m: 15, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.3}
camera: {rate_hz: 1, width: 400, height: 400, fov_deg: 60}
ground: {height_m: 0, relief_m: 300, gsd_m: 1.5}
study:
  runs: 30
  points: 170
  noise_px: 0.35  # In each frame, which is the paper's half pixel in the flow.
  aid: terrain
  terrain: {spacing_m: 30, baseline_m: 1, every_s: 2}
  methods:
    - {name: default}
    - {name: two-frame, terrain: two-frame}
  sweep:
    - {parameter: study.points, values: [20, 50, 100, 170, 300, 400]}
    - {parameter: camera.width + camera.height, values: [200, 400, 600, 800, 1000]}
    - {parameter: study.terrain.spacing_m, values: [10, 30, 70, 110, 150, 190]}
    - {parameter: ground.relief_m, values: [50, 150, 300, 450]}
    - {parameter: trajectory.speed_m_s, values: [5, 20, 40, 65, 95]}
