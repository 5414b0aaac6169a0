# A first-generation PLB for the USA, with a homer and GNSS, and two receivers.
format: 1
name: Virtual bench
unit:
  kind: plb
  model: Virtual PLB
  serial: "0042"
  hex_id: 2DCFF38054FFBFF
  channel_mhz: 406.031
  start_up_s: 2
  gnss_self_test: { hold_s: 12, limit_s: 40, count: 5 }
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
