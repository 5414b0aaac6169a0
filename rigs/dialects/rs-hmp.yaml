# The first output of Rohde & Schwarz HMP, HMC and NGE supplies.
format: 1
role: supply
identity: ",\\s*(HMP|HMC|NGE)\\d"
operations:
  set:
    - set: INST:NSEL 1
    - { set: "VOLT {volts}", within: 0.01 }
  read:
    - set: INST:NSEL 1
    - read: MEAS:VOLT?
