# Watlow F4T controllers over TCP, with the first register map. The chamber must be running already.
format: 1
role: chamber
protocol: modbus
gap_ms: 10
operations:
  open:
    - { check: "6730", equals: "15", means: it must report in °C over this link }
  set:
    - { set: "2782 {c}", word: f32, within: 0.01 }
  read:
    - { read: "2820", word: f32 }
