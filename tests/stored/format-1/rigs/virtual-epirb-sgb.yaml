# A second-generation EPIRB with homer, GNSS and AIS, and three receivers.
format: 1
name: Virtual bench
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
true_position: { nmea: virtual }
evidence_mb: 4
