# Watlow F4 controllers on a serial port. The chamber must be running already.
format: 1
role: chamber
protocol: modbus
gap_ms: 10
operations:
  open:
    - { check: "901", equals: "1", means: it must be set to °C }
  set:
    - { set: "300 {c}", decimals: 606, within: 0.5 }
  read:
    - { read: "100", decimals: 606 }
