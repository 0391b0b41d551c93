# Simulated by Triptych.
format: 1
name: "stored"
camera:
  width: 120
  height: 90
  fx: 103.92304845413264
  fy: 103.92304845413264
  cx: 59.5
  cy: 44.5
  distortion: [0, 0, 0, 0, 0]
  lever_arm_m: [0, 0, 0]
  mount_rpy_deg: [0, -0, 0]
  gimbal_sigma_deg: 0
  time_offset_s: 0
imu:
  gyro_bias_deg_h: 20
  accel_bias_mg: 5
  gyro_noise_deg_sqrt_h: 0.05
  accel_noise_ug_sqrt_hz: 100
  gyro_walk_deg_h_sqrt_s: 0
  accel_walk_mg_sqrt_s: 0
initial:
  t: 0
  lat_deg: 47.000014222
  lon_deg: 8.999991414
  height_m: 399.6019
  velocity_ned_m_s: [19.8367928, -0.097030645, 0.13029262]
  attitude_rpy_deg: [-0.00218198381, 0.819649736, 0.980327601]
  sigma_position_m: 2
  sigma_velocity_m_s: 0.1
  sigma_attitude_deg: 0.1
terrain:
  file: "dtm.tif"
  heights: ellipsoid
ground_height_m: 200
