# Keysight 34460A and 34461A meters, on their 3 A terminal. The memory holds 200 s of readings.
format: 1
role: ammeter
identity: ",\\s*344[67]\\dA"
operations:
  start:
    - send: ABOR
    - { set: SENS:FUNC "CURR:DC", equals: CURR }
    - set: CURR:DC:RANG {range_a}
    - set: CURR:DC:NPLC 1
    - set: CURR:DC:ZERO:AUTO OFF
    - set: TRIG:SOUR IMM
    - set: SAMP:COUN 10000
    - send: INIT
  read:
    - send: ABOR
    - read: R?
    # A low range would starve a beacon's transmitter.
    - set: CURR:DC:RANG 3
