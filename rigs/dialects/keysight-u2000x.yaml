# Keysight U2000 X-series power sensors. The gate lies from 0.1 to 0.3 s after the trigger.
format: 1
role: power_sensor
identity: ",\\s*[UL]20\\d\\dX"
operations:
  start:
    - send: ABOR
    - set: INIT:CONT OFF
    - set: SENS:FREQ {hz}
    - set: UNIT:POW DBM
    - set: DET:FUNC NORM
    - set: AVER OFF
    - set: TRIG:SOUR INT
    - { set: "TRIG:LEV {trigger_dbm}", within: 0.1 }
    - { set: SWE1:OFFS:TIME 0.1, within: 0.001 }
    - { set: SWE1:TIME 0.2, within: 0.001 }
    - send: INIT:IMM
  read:
    - read: FETC?
