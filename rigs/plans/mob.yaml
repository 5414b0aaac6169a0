# A class M man-overboard device. For one with AIS alone, write `like: virtual-mob-ais`, and take out the lines for DSC.
# Put your own numbers in `procedure`.
format: 1
title: Class M man-overboard device
basis: >-
  It follows ITU-R M.493-16 section 16 and ITU-R M.1371, and is not the procedure of ETSI EN 303 132. The laboratory must check
  it against the editions that apply.
like: virtual-mob
samples:
  - { id: "1", purpose: For every test }
tests:
  - { procedure: DSC transmitter, requirements: [M.493-modulation] }
  - procedure: DSC calls
    requirements: [MOB-closed-loop, MOB-open-loop, MOB-repeat, MOB-position, MOB-acknowledge, MOB-self-cancel, MOB-test-call]
  - { procedure: AIS, requirements: [M.1371, MOB-ais] }
  - { procedure: Identity and controls, the_rest: true }
not_covered:
  - The radiated power of DSC, the DSC receiver's sensitivity, and listening before it calls
  - The battery's life, and the tests at the extremes of temperature
  - Immersion, drop, vibration and electromagnetic compatibility
