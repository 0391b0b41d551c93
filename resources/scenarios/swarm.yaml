# Twenty vehicles on crossing racetracks, ten running north and ten east. Only the first has GNSS, and a fifth of all
# messages are lost.
format: 1
name: swarm
trajectory:
  lat_deg: 32.8
  lon_deg: 35.0
  height_m: 2300
  speed_m_s: 100
  laps: 2
  legs:
    - {seconds: 90}
    - {seconds: 60, turn_deg: 180}
    - {seconds: 90}
    - {seconds: 60, turn_deg: 180}
imu:
  rate_hz: 25
  gyro_bias_deg_h: 10
  accel_bias_mg: 10
  gyro_noise_deg_sqrt_h: 0.001
  accel_noise_ug_sqrt_hz: 100
initial: {sigma_position_m: 100, sigma_velocity_m_s: 0.3, sigma_attitude_deg: 0.1}
camera: {rate_hz: 0.5, width: 554, height: 842, fx: 1570, fy: 1570, cx: 276.5, cy: 420.5}
ground: {height_m: 300, relief_m: 400, gsd_m: 1.5}
vehicles:
  - name: v01
    imu: {rate_hz: 25, gyro_bias_deg_h: 1, accel_bias_mg: 1, gyro_noise_deg_sqrt_h: 0.001, accel_noise_ug_sqrt_hz: 100}
    initial: {sigma_position_m: 10, sigma_velocity_m_s: 0.1, sigma_attitude_deg: 0.1}
    gnss: {rate_hz: 1, sigma_h_m: 1.5, sigma_v_m: 3}
  - {name: v02, start_m: [0, 1100, 50]}
  - {name: v03, start_m: [0, 2200, 100]}
  - {name: v04, start_m: [0, 3300, 150]}
  - {name: v05, start_m: [0, 4400, 200]}
  - {name: v06, start_m: [9000, 4370, -50], heading_deg: 180}
  - {name: v07, start_m: [9000, 5470, -100], heading_deg: 180}
  - {name: v08, start_m: [9000, 6570, -150], heading_deg: 180}
  - {name: v09, start_m: [9000, 7670, -200], heading_deg: 180}
  - {name: v10, start_m: [9000, 8770, -250], heading_deg: 180}
  - {name: v11, start_m: [4400, 0, 25], heading_deg: 90}
  - {name: v12, start_m: [5500, 0, 75], heading_deg: 90}
  - {name: v13, start_m: [6600, 0, 125], heading_deg: 90}
  - {name: v14, start_m: [7700, 0, 175], heading_deg: 90}
  - {name: v15, start_m: [8800, 0, 225], heading_deg: 90}
  - {name: v16, start_m: [30, 9000, -25], heading_deg: 270}
  - {name: v17, start_m: [1130, 9000, -75], heading_deg: 270}
  - {name: v18, start_m: [2230, 9000, -125], heading_deg: 270}
  - {name: v19, start_m: [3330, 9000, -175], heading_deg: 270}
  - {name: v20, start_m: [4430, 9000, -225], heading_deg: 270}
study:
  runs: 10
  points: 120
  noise_px: 0.5
  aid: gnss,cooperative
  link: {loss: 0.2, query_every_s: 10}
  methods:
    - {name: default}
    - {name: exact, correlations: graph}
    - {name: correlations-ignored, correlations: ignored}
    - {name: centralised, correlations: centralised}
