# A small aircraft with a poor IMU flies a racetrack over farmland.
format: 1
name: demo
trajectory:
  lat_deg: 47.25
  lon_deg: 8.9
  height_m: 930
  speed_m_s: 25
  heading_deg: 75
  rocking_deg: 1
  legs:
    - {seconds: 30}
    - {seconds: 28, turn_deg: 180}
    - {seconds: 30, climb_m: 15}
    - {seconds: 28, turn_deg: 180}
imu:
  rate_hz: 100
  gyro_bias_deg_h: 20
  accel_bias_mg: 5
  gyro_noise_deg_sqrt_h: 0.05
  accel_noise_ug_sqrt_hz: 100
gnss: {rate_hz: 1, sigma_h_m: 1.5, sigma_v_m: 3}
initial: {sigma_position_m: 3, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.2}
camera:
  rate_hz: 0.5
  width: 800
  height: 600
  fx: 680
  fy: 680
  cx: 401
  cy: 298
  distortion: [-0.08, 0.02, 0, 0, 0]
  lever_arm_m: [0.3, 0, 0.1]
  gimbal_sigma_deg: 0
ground: {height_m: 520, relief_m: 110, gsd_m: 0.6}
