format: 1
cameras:
  - width: 120
    height: 90
    fx: 103.9230
    fy: 103.9230
    cx: 59.5000
    cy: 44.5000
    distortion: [0.00000000, 0.00000000, 0.00000000, 0.00000000, 0.00000000]
    readout_s: 0.000000
corrections:
  boresight_deg: [0.00000, 0.00000, 0.00000]
  time_offset_s: 0.000000
