# A class M man-overboard device that calls its own ship first, and two receivers.
format: 1
name: Virtual bench
unit:
  kind: mob
  model: Virtual class M device
  serial: "0042"
  mmsi: "972011234"
  closed_loop_mmsi: "235123456"
  start_up_s: 1
  ais_antenna_gain_dbi: 0
containment: dummy-load
receivers:
  main:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    full_scale_dbm: 45
    level_uncertainty_db: 0.5
    attenuation_db: 80
  second:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    full_scale_dbm: 45
    level_uncertainty_db: 0.5
    attenuation_db: 80
switches:
  power: virtual
  release: virtual
  water: virtual
  activate: virtual
  self_test: virtual
  gnss_blocked: virtual
true_position: { nmea: virtual }
evidence_mb: 4
