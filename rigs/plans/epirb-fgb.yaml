# A first-generation EPIRB of class 2. For another class, change it and the temperatures.
# Put your own numbers in `procedure`.
format: 1
title: First-generation EPIRB
basis: >-
  It is modelled on C/S T.007 and IEC 61097-2 as recalled, and is not those procedures. The laboratory must check it against the
  editions that apply.
like: virtual-epirb-lab
temperature_class: 2
samples:
  - { id: "1", purpose: For the electrical tests }
  - { id: "2", purpose: For the series of stresses }
tests:
  - procedure: T.007 tests 1 to 6
    requirements: [T.001-signal, T.001-2.3.2-power, T.007-period]
    temperatures_c: [-20, 20, 55]
  - { procedure: T.007 test 7, requirements: [T.001-2.3.7] }
  - { procedure: T.007 test 8, requirements: [MSC.471-A.2.3.8], temperatures_c: [-20, 20, 55] }
  - { procedure: T.007 test 8, requirements: [T.001-4.5.4] }
  - { procedure: T.007 test 9, requirements: [T.001-4.2.3] }
  - { procedure: T.007 test 10, requirements: [T.007-battery, T.001-4.5.1] }
  - { procedure: T.007 test 11, requirements: [T.001-4.2.2] }
  - { procedure: T.007 test 13, requirements: [T.001-2.3.8] }
  - { procedure: T.007 test 17, requirements: [T.001-4.5.5, T.001-A3.3.1] }
  - { procedure: IEC 61097-2, the_rest: true }
  - { procedure: "IEC 61097-2, stowage", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.5.4] }
  - { procedure: "IEC 61097-2, heat and cold", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.5.1] }
  - { procedure: "IEC 61097-2, vibration", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.6.2] }
  - { procedure: "IEC 61097-2, corrosion and oil", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.3.12] }
  - { procedure: "IEC 61097-2, drop", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.3.7] }
  - { procedure: "IEC 61097-2, immersion", sample: "2", keeps_order: true, requirements: [MSC.471-A.2.3.2] }
  - procedure: IEC 61097-2, sun, ice, wind and release
    sample: "2"
    keeps_order: true
    requirements: [MSC.471-A.2.3.13, MSC.471-A.2.5.2, MSC.471-A.2.5.3, MSC.471-A.2.6.3]
not_covered:
  - Reception by a satellite, the antenna and the radiated power
  - The oscillator's ageing, and a sample message of each protocol
  - Damp heat, electromagnetic compatibility and the safe distance from a compass
