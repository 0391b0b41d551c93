# Twenty laps of a racetrack with a poor IMU. Loops are found unaided, and each lap closes on the earlier ones.
# Ground stays in view for five frames, so a short window loses little, and a run takes a sixth of the time.
format: 1
name: loiter
trajectory:
  lat_deg: 46.6
  lon_deg: 14.2
  height_m: 1300
  speed_m_s: 30
  rocking_deg: 1
  laps: 20
  legs:
    - {seconds: 45}
    - {seconds: 50, turn_deg: 180}
    - {seconds: 50}
    - {seconds: 50, turn_deg: 180}
    - {seconds: 5}
imu:
  rate_hz: 100
  gyro_bias_deg_h: 10
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.01
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 10, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera:
  rate_hz: 0.5
  width: 640
  height: 480
  fx: 700
  fy: 700
  cx: 322.5
  cy: 237
  distortion: [-0.12, 0.03, 0.0005, -0.0003, 0]
  lever_arm_m: [0.4, 0, 0.2]
ground: {height_m: 800, relief_m: 100, gsd_m: 0.7}
study:
  runs: 100
  points: 60
  noise_px: 0.5
  aid: sequential,loop
  window: 4
