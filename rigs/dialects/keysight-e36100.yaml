# Keysight E36100 and N5700 supplies, and most others that have one output.
format: 1
role: supply
identity: ",\\s*(E361\\d\\d|N57\\d\\d)"
operations:
  set:
    - { set: "VOLT {volts}", within: 0.01 }
  read:
    - read: MEAS:VOLT?
