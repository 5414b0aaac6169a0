# An MF/HF DSC radio. Each receiver is just wide enough for one band's DSC and voice frequencies.
format: 1
name: Virtual bench
unit:
  kind: mf-hf-dsc
  model: Virtual MF/HF radio
  serial: "0042"
  mmsi: "235123456"
  ship_name: EXAMPLE
  call_sign: ZZZZ9
  start_up_s: 3
  remote_tuning: fsi
containment: dummy-load
receivers:
  mhz-02:
    virtual: { sample_rate: 12000 }
    reference_ppm: 0.01
    attenuation_db: 80
  mhz-04:
    virtual: { sample_rate: 96000 }
    reference_ppm: 0.01
    attenuation_db: 80
  mhz-06:
    virtual: { sample_rate: 120000 }
    reference_ppm: 0.01
    attenuation_db: 80
  mhz-08:
    virtual: { sample_rate: 144000 }
    reference_ppm: 0.01
    attenuation_db: 80
  mhz-12:
    virtual: { sample_rate: 320000 }
    reference_ppm: 0.01
    attenuation_db: 80
  mhz-16:
    virtual: { sample_rate: 420000 }
    reference_ppm: 0.01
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
