# A second-generation EPIRB of class 2. For another class, change it and the temperatures.
# Put your own numbers in `procedure`.
format: 1
title: Second-generation EPIRB
basis: >-
  It is modelled on C/S T.021 and IEC 61097-2 as recalled, and is not those procedures. The laboratory must check it against the
  editions that apply.
like: virtual-epirb-sgb-lab
temperature_class: 2
samples:
  - { id: "1", purpose: For the electrical tests }
  - { id: "2", purpose: For the series of stresses }
tests:
  - procedure: T.021, constant temperature
    requirements: [T.018-signal, T.018-2.3.1.2, T.018-4.5.4.1]
    temperatures_c: [-20, 20, 55]
  - { procedure: "T.021, schedule and message", requirements: [T.018-2.2.1-schedule, T.018-3] }
  - { procedure: "T.021, load and stuck carrier", requirements: [T.018-2.3.4, T.018-2.3.5] }
  - { procedure: "T.021, shock and gradient", requirements: [T.018-4.2.3, T.018-4.2.2] }
  - { procedure: "T.021, lifetime", requirements: [MSC.471-A.2.4], temperatures_c: [-20] }
  - { procedure: "T.021, navigation", requirements: [T.018-4.5.5] }
  - { procedure: "T.021, cancellation", requirements: [T.018-4.5.7] }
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
