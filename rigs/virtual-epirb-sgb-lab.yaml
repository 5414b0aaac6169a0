# A second-generation EPIRB in a chamber, with an analyser.
format: 1
name: Virtual lab
unit:
  kind: epirb
  model: Virtual second-generation EPIRB
  serial: "0042"
  hex_id: 9D749C4402A1380ECC004D2
  ais_id: "974001234"
  mmsi: "235123456"
  ship_name: EXAMPLE
  call_sign: ZZZZ9
  start_up_s: 2
  gnss_self_test: { hold_s: 12, limit_s: 40, count: 5 }
  has_navigation_input: true
  has_remote_activation: true
  ais_antenna_gain_dbi: 0
containment: screened
receivers:
  main:
    virtual: { sample_rate: 240000 }
    reference_ppm: 0.0001
    full_scale_dbm: 45
    level_uncertainty_db: 0.5
    attenuation_db: 70
  second:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.0001
    attenuation_db: 70
  third:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.0001
    attenuation_db: 70
switches:
  power: virtual
  release: virtual
  water: virtual
  switch_cover: virtual
  activate: virtual
  self_test: virtual
  gnss_blocked: virtual
  remote_activate: virtual
  self_cancel: virtual
nmea: virtual
true_position: { nmea: virtual }
evidence_mb: 4
instruments:
  - name: Virtual analyser
    role: analyser
    resource: virtual
    serial: "102"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 1
    loss_table: [{ mhz: 10, db: 30 }, { mhz: 2500, db: 32 }]
    loss_uncertainty_db: 0.5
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
  nominal_v: 9
  max_v: 12
