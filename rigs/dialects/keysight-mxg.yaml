# Keysight MXG and EXG signal generators.
format: 1
role: generator
identity: ",\\s*N51[78]\\d"
operations:
  plain:
    - set: OUTP:STAT OFF
    - { set: "SOUR:FREQ {hz}", within: 0.5 }
    - { set: "SOUR:POW {dbm}", within: 0.02 }
    - set: FM:STAT OFF
    - set: OUTP:STAT ON
    - { check: "STAT:QUES:POW:COND?", equals: "0", means: "its output is not levelled, or has tripped" }
  modulated:
    - set: OUTP:STAT OFF
    - { set: "SOUR:FREQ {hz}", within: 0.5 }
    - { set: "SOUR:POW {dbm}", within: 0.02 }
    - set: FM:SOUR INT
    - set: FM:INT:FREQ {tone_hz}
    - set: FM:DEV {deviation_hz}
    - set: FM:STAT ON
    - set: OUTP:MOD ON
    - set: OUTP:STAT ON
    - { check: "STAT:QUES:POW:COND?", equals: "0", means: "its output is not levelled, or has tripped" }
  "off":
    - set: OUTP:STAT OFF
