# A second-generation PLB. Put your own numbers in `procedure`.
format: 1
title: Second-generation PLB
basis: >-
  It follows the clauses of C/S T.018, and is not the procedure of C/S T.021. The laboratory must check it against the editions
  that apply.
like: virtual-plb-sgb
samples:
  - { id: "1", purpose: For every test }
tests:
  - { procedure: Signal and schedule, requirements: [T.018-signal, T.018-2.2.1, T.018-2.3, T.018-2.4.2] }
  - { procedure: Message, requirements: [PLB-coding, T.018-3] }
  - { procedure: Temperature and life, requirements: [T.018-4.2, PLB-life] }
  - { procedure: "Position, controls and homer", the_rest: true }
not_covered:
  - Reception by a satellite, the antenna and the radiated power
  - The oscillator's ageing, and harmonics
  - The environmental tests of RTCM 11010 and ETSI EN 302 152
