# A VHF DSC radio in a chamber, with a lab's instruments.
format: 1
name: Virtual lab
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
instruments:
  - name: Virtual power sensor
    role: power_sensor
    resource: virtual
    serial: "101"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.2
    loss_db: 40
    loss_uncertainty_db: 0.1
  - name: Virtual analyser
    role: analyser
    resource: virtual
    serial: "102"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 1
    loss_db: 40
    loss_uncertainty_db: 0.5
  - name: Virtual generator
    role: generator
    resource: virtual
    serial: "104"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.5
    loss_db: 27
    protected_by_db: 27
    max_output_dbm: 23
  - name: Virtual attenuator
    role: attenuator
    resource: virtual
    serial: "105"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.5
    source_dbm: -10
    max_db: 125
  - name: Virtual chamber
    role: chamber
    resource: virtual
    serial: "106"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.5
  - name: Virtual supply
    role: supply
    resource: virtual
    serial: "107"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.2
conditions:
  min_c: -55
  max_c: 70
  nominal_v: 12
  max_v: 16
