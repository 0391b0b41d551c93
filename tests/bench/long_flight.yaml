# For scripts/figures, which fills in the seconds: a long, gentle curve with a small camera.
format: 1
name: long
sensor_faults: false
trajectory: {lat_deg: 47, lon_deg: 9, height_m: 400, speed_m_s: 10, rocking_deg: 1, legs: [{seconds: SIZE, turn_deg: 30}]}
imu: {rate_hz: 50, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
camera: {rate_hz: 0.5, width: 240, height: 180, fov_deg: 60}
ground: {height_m: 200, relief_m: 40, gsd_m: 1.2}
