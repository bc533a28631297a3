# A base that sends over a radio slower than its stream. Rovers get whole, fresh epochs.
sources:
  base: serial:///dev/ttyACM0
outputs:
  radio:
    url: serial:///dev/ttyUSB0
    baud: 57600 # of the cable to the radio
    max-rate: 900 # bytes a second on the air
    corrections: base
    convert: rtcm3-msm4 # little over half the size of MSM7
    interval: 1s
    exclude: [1019, 1020, 1042, 1045, 1046] # rovers hear the ephemerides from the satellites
