# Rohde & Schwarz FSV and FSW spectrum analysers.
format: 1
role: analyser
identity: ",\\s*FS[VW]"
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
    - set: DISP:TRAC:MODE WRIT
    - set: DISP:TRAC:MODE MAXH
    - { read: "STAT:QUES:POW?", keep_as: earlier_overloads }
    - read: SWE:TIME?
  read:
    - { check: "STAT:QUES:POW?", clear_bits: 13, means: it was overloaded }
    - set: FORM REAL,32
    - { read: "TRAC? TRACE1", binary: true }
