# Rigol DSA800 spectrum analysers. They report no overload.
format: 1
role: analyser
identity: ",\\s*DSA8"
operations:
  start:
    - set: UNIT:POW DBM
    - { set: "FREQ:STAR {start_hz}", within: 1 }
    - { set: "FREQ:STOP {stop_hz}", within: 1 }
    - set: BAND {bandwidth_hz}
    - { set: "DISP:WIND:TRAC:Y:SCAL:RLEV {reference_dbm}", within: 0.1 }
    - set: SWE:TIME:AUTO ON
    - set: DET POS
    - set: INIT:CONT ON
    - set: TRAC1:MODE WRIT
    - set: TRAC1:MODE MAXH
    - read: SWE:TIME?
  read:
    - set: FORM ASC
    - read: TRAC? TRACE1
