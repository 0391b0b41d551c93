# A narrow camera sweeps from side to side, and its frames join into a wide strip.
format: 1
name: demo-scan
trajectory: {lat_deg: 47.25, lon_deg: 8.9, height_m: 2500, speed_m_s: 80, heading_deg: 70, legs: [{seconds: 30}]}
imu: {rate_hz: 50, gyro_bias_deg_h: 1, accel_bias_mg: 1, gyro_noise_deg_sqrt_h: 0.01, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1.5, sigma_v_m: 3}
initial: {sigma_position_m: 3, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.05}
camera: {rate_hz: 5, width: 400, height: 240, fov_deg: 5, scan_limit_deg: 5, gimbal_sigma_deg: 0.005}
ground: {height_m: 520, relief_m: 30, gsd_m: 0.5}
