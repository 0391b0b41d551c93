# For scripts/figures, which fills in the seconds: a camera and an IMU like the loop flight's, over new ground all the way.
format: 1
name: survey
sensor_faults: false
trajectory: {lat_deg: 47, lon_deg: 9, height_m: 400, speed_m_s: 15, rocking_deg: 1, legs: [{seconds: SIZE}]}
imu: {rate_hz: 100, gyro_bias_deg_h: 20, accel_bias_mg: 10, gyro_noise_deg_sqrt_h: 0.05, accel_noise_ug_sqrt_hz: 100}
gnss: {rate_hz: 1, sigma_h_m: 1, sigma_v_m: 2}
initial: {sigma_position_m: 2, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
camera: {rate_hz: 1, width: 640, height: 480, fov_deg: 60}
ground: {height_m: 200, relief_m: 40, gsd_m: 0.5}
