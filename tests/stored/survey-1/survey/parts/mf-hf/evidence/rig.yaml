# One dongle on an antenna aboard a virtual ship, for `survey` and `simulate`. They ignore `unit`.
format: 1
name: Virtual ship
unit:
  kind: epirb
  start_up_s: 3
receivers:
  dongle:
    virtual: { sample_rate: 240000, model: noisy-ship, direct_sampling: true }
    reference_ppm: 1
switches:
  power: virtual
  self_test: virtual
  test_call: virtual
pilot_plug: virtual
navtex_port: virtual
evidence_mb: 4
