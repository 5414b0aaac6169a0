# A ship's class A AIS among other ships, with one receiver and the pilot plug.
format: 1
name: Virtual bench
unit:
  kind: ais-class-a
  model: Virtual AIS
  serial: "0042"
  mmsi: "235123456"
  ship_name: EXAMPLE
  call_sign: ZZZZ9
  imo: 1234567
  length_m: 120
  beam_m: 18
  start_up_s: 1
containment: screened
receivers:
  main:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    full_scale_dbm: 45
    level_uncertainty_db: 0.5
    attenuation_db: 80
switches:
  power: virtual
nmea: virtual
pilot_plug: virtual
true_position: { surveyed: { lat: 49.5, lon: -6.25 } }
evidence_mb: 4
