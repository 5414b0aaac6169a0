# A first-generation PLB of class 2. For another class, change it and the temperatures.
# Put your own numbers in `procedure`.
format: 1
title: First-generation PLB
basis: >-
  It is modelled on C/S T.007 as recalled, and is not that procedure. The laboratory must check it against the editions that
  apply.
like: virtual-plb-lab
temperature_class: 2
samples:
  - { id: "1", purpose: For every test }
tests:
  - procedure: T.007 tests 1 to 6
    requirements: [T.001-signal, T.001-2.3.2-power, T.007-period]
    temperatures_c: [-20, 20, 55]
  - { procedure: T.007 test 7, requirements: [T.001-2.3.7] }
  - { procedure: T.007 test 8, requirements: [PLB-self-test], temperatures_c: [-20, 20, 55] }
  - { procedure: T.007 test 8, requirements: [T.001-4.5.4] }
  - { procedure: T.007 test 9, requirements: [T.001-4.2.3] }
  - { procedure: T.007 test 10, requirements: [T.007-battery, PLB-life-cold] }
  - { procedure: T.007 test 11, requirements: [T.001-4.2.2] }
  - { procedure: T.007 test 13, requirements: [T.001-2.3.8] }
  - { procedure: T.007 test 17, requirements: [T.001-4.5.5, T.001-A3.3.1] }
  - { procedure: "Coding, controls and homer", the_rest: true }
not_covered:
  - Reception by a satellite, the antenna and the radiated power
  - The oscillator's ageing, harmonics, and a sample message of each protocol
  - The environmental tests of RTCM 11010 and ETSI EN 302 152
