# A NAVTEX receiver on the signal source's cable, with its data port.
format: 1
name: Virtual bench
unit:
  kind: navtex
  model: Virtual NAVTEX receiver
  serial: "0042"
  start_up_s: 1
containment: dummy-load
receivers:
  main:
    virtual: { sample_rate: 12000 }
    reference_ppm: 0.01
    attenuation_db: 80
switches:
  power: virtual
nmea: virtual
navtex_port: virtual
evidence_mb: 4
