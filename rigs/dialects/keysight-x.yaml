# Keysight X-series signal analysers.
format: 1
role: analyser
identity: ",\\s*N90\\d\\d"
operations:
  start:
    - set: UNIT:POW DBM
    - { set: "FREQ:STAR {start_hz}", within: 1 }
    - { set: "FREQ:STOP {stop_hz}", within: 1 }
    - set: BAND {bandwidth_hz}
    - { set: "DISP:WIND:TRAC:Y:SCAL:RLEV {reference_dbm}", within: 0.1 }
    - set: SWE:TIME:AUTO ON
    - set: DET:TRAC1 POS
    - set: INIT:CONT ON
    - set: TRAC1:TYPE MAXH
    - send: INIT:REST
    - { read: "STAT:QUES:INT?", keep_as: earlier_overloads }
    - read: SWE:TIME?
  read:
    - { check: "STAT:QUES:INT?", clear_bits: 16, means: it was overloaded }
    - set: FORM REAL,32
    - set: FORM:BORD SWAP
    - { read: "TRAC? TRACE1", binary: true }
