# A VHF DSC radio. Put your own numbers in `procedure`.
format: 1
title: VHF DSC radio
basis: >-
  It is modelled on IEC 61097-3 and IEC 61097-7 as recalled, and is not those procedures. The laboratory must check it against the
  editions that apply.
like: virtual-vhf-lab
samples:
  - { id: "1", purpose: For every test }
tests:
  - { procedure: Transmitter, requirements: [CFR.80-tx] }
  - { procedure: DSC modulation, requirements: [M.493-modulation], temperatures_c: [-15, 20, 55] }
  - { procedure: DSC receiver, requirements: [EN.301-025] }
  - procedure: DSC receiver at the extremes
    requirements: [M.493-receive]
    temperatures_c: [-15, 20, 55]
  - { procedure: Avoiding and cancelling false alerts, requirements: [MSC.514, RES.349] }
  - { procedure: Calls and procedures, the_rest: true }
not_covered:
  - "Speech: its audio, deviation, sensitivity and selectivity"
  - The receiver's intermodulation and spurious responses, and its sensitivity at the extremes
  - Vibration, damp heat, water and electromagnetic compatibility
