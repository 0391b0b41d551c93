# Three small aircraft over farmland. Only the leader has GNSS. One follows it, lower and with another camera, and one
# comes the other way.
format: 1
name: demo-group
trajectory:
  lat_deg: 47.25
  lon_deg: 8.9
  height_m: 930
  speed_m_s: 25
  heading_deg: 90
  rocking_deg: 1
  legs: [{seconds: 30}, {seconds: 28, turn_deg: 180}, {seconds: 12}]
imu: {rate_hz: 100, gyro_bias_deg_h: 20, accel_bias_mg: 5, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
initial: {sigma_position_m: 30, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.2}
camera: {rate_hz: 0.5, width: 640, height: 480, fov_deg: 60}
ground: {height_m: 520, relief_m: 30, gsd_m: 0.7}
vehicles:
  - name: leader
    gnss: {rate_hz: 1, sigma_h_m: 1.5, sigma_v_m: 3}
    initial: {sigma_position_m: 3, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.2}
  - {name: follower, start_m: [90, -350, -50], camera: {rate_hz: 0.5, width: 600, height: 600, fov_deg: 65}}
  - {name: scout, start_m: [-520, 650, 40], heading_deg: 270}
