# Watlow F4T controllers on a serial port, with the first register map. The chamber must be running already.
format: 1
role: chamber
protocol: modbus
gap_ms: 10
operations:
  open:
    - { check: "14080", equals: "15", means: it must report in °C over this link }
  set:
    - { set: "2782 {c}", word: f32, within: 0.01 }
  read:
    - { read: "2820", word: f32 }
