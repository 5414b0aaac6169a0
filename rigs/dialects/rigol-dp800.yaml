# The first output of Rigol DP700 and DP800 supplies.
format: 1
role: supply
identity: ",\\s*DP[78]\\d"
operations:
  set:
    - set: INST:NSEL 1
    - { set: "VOLT {volts}", within: 0.01 }
  read:
    - set: INST:NSEL 1
    - read: MEAS:VOLT?
