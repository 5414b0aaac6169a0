# A VHF DSC radio, and one receiver.
format: 1
name: Virtual bench
unit:
  kind: vhf-dsc
  model: Virtual VHF radio
  serial: "0042"
  mmsi: "235123456"
  ship_name: EXAMPLE
  call_sign: ZZZZ9
  start_up_s: 3
  class: D
  answers_test_calls: true
containment: dummy-load
receivers:
  main:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    full_scale_dbm: 45
    level_uncertainty_db: 0.5
    attenuation_db: 80
switches:
  power: virtual
  distress_cover: virtual
  distress_button: virtual
  self_cancel: virtual
  test_call: virtual
  voice: virtual
  switch_off: virtual
nmea: virtual
evidence_mb: 4
