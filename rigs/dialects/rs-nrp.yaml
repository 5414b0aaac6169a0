# Rohde & Schwarz NRP-S and NRP-SN power sensors.
format: 1
role: power_sensor
identity: ",\\s*NRP"
operations:
  start:
    - send: ABOR
    - set: SENS:FREQ {hz}
    - set: SENS:FUNC "POW:BURS:AVG"
    - set: UNIT:POW DBM
    - set: SENS:AVER:STAT OFF
    - set: TRIG:SOUR INT
    - set: TRIG:LEV:UNIT DBM
    - { set: "TRIG:LEV {trigger_dbm}", within: 0.1 }
    - { set: SENS:TIM:EXCL:STAR 0.01, within: 0.001 }
    - send: INIT
  read:
    - read: FETC:SCAL:POW:BURS?
    - read: SENS:POW:BURS:LENG?
