# Espec chambers with a P300 or SCP-220 controller.
format: 1
role: chamber
protocol: lines
line_end: "\r\n"
identify: ROM?
refusal: "^NA:"
gap_ms: 500
operations:
  set:
    - { set: "TEMP, S{c}", query: "TEMP?", pattern: "^[^,]*,([^,]*)", equals: "{c}", within: 0.06 }
    - { set: "MODE,CONSTANT", query: "MODE?", equals: CONSTANT }
  read:
    - { check: "ALARM?", pattern: "^\\d+", equals: "0", means: it has an alarm }
    - { read: "TEMP?", pattern: "^[^,]*" }
