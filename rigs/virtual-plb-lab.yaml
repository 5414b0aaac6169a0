# A first-generation PLB in a chamber, with a lab's instruments.
format: 1
name: Virtual lab
unit:
  kind: plb
  model: Virtual PLB
  serial: "0042"
  hex_id: 2DCFF38054FFBFF
  channel_mhz: 406.031
  start_up_s: 2
  gnss_self_test: { hold_s: 12, limit_s: 40, count: 5 }
  battery: { capacity_ah: 3.5, years: 5, self_discharge_percent_per_year: 1, self_tests_per_year: 12 }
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
switches:
  power: virtual
  switch_cover: virtual
  activate: virtual
  self_test: virtual
  gnss_blocked: virtual
true_position: { nmea: virtual }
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
  - name: Virtual ammeter
    role: ammeter
    resource: virtual
    serial: "103"
    calibrated: 2026-01-01
    due: 2099-12-31
    uncertainty: 0.5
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
