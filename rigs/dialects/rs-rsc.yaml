# Rohde & Schwarz RSC step attenuators.
format: 1
role: attenuator
identity: ",\\s*RSC"
operations:
  set:
    - { set: "ATT1:ATT {db}", within: 0.05 }
