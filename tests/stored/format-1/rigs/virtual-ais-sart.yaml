# An AIS-SART, and one receiver.
format: 1
name: Virtual bench
unit:
  kind: ais-sart
  model: Virtual AIS-SART
  serial: "0042"
  mmsi: "970004321"
  start_up_s: 1
containment: screened
receivers:
  main:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    attenuation_db: 80
switches:
  power: virtual
  activate: virtual
  self_test: virtual
true_position: { nmea: virtual }
evidence_mb: 4
