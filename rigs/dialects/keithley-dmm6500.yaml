# Keithley DMM6500 meters, on their front terminals.
format: 1
role: ammeter
identity: "DMM6500"
operations:
  open:
    - { check: "*LANG?", equals: SCPI, means: its command set must be SCPI }
    - { check: "ROUT:TERM?", equals: FRON, means: its front terminals must be chosen }
  start:
    - send: ABOR
    - set: SENS:FUNC "CURR:DC"
    - set: SENS:CURR:RANG {range_a}
    - set: SENS:CURR:NPLC 1
    - set: SENS:CURR:AZER OFF
    - send: TRAC:CLE "defbuffer1"
    - send: TRIG:LOAD "SimpleLoop",10000
    - send: INIT
  read:
    - send: ABOR
    - { read: 'TRAC:ACT? "defbuffer1"', keep_as: count }
    - read: TRAC:DATA? 1,{count},"defbuffer1",READ
    # A low range would starve a beacon's transmitter.
    - set: SENS:CURR:RANG 3
