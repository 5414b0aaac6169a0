# A laboratory's EPIRB bench: three receivers on one GPS-disciplined reference, and a leak monitor.
format: 1
name: Beacon bench
lab:
  name: Example Laboratory
  address: 1 Example Quay
  customer: Example Beacons
  report_number: R-0001
  conditions: 22 °C, 45 % relative humidity
unit:
  kind: epirb
  model: Example 406
  serial: "0042"
  hex_id: 1D7C3 C4800 FFBFF    # as on the label; this one is a test protocol
  ais_id: "974001234"
  channel_mhz: 406.031
  installed: 2024-05-01
containment: screened
receivers:                     # where several would do, the first by name is used
  a-406:
    rtl_tcp: { address: "127.0.0.1:1234", sample_rate: 960000 }
    reference_ppm: 0.001
    stability_ppb: 0.1         # lets frequency stability be judged
    attenuation_db: 70         # `gmdss-rig calibrate` supplies the level
  b-homer:
    rtl_tcp: { address: "127.0.0.1:1235", sample_rate: 240000 }
    reference_ppm: 0.001
    attenuation_db: 50
    range_mhz: [100, 200]      # its attenuator is sized for the weaker signals
  c-ais:
    program:
      command: [rtl_sdr, -d, "2", -f, "{centre_hz}", -s, "{sample_rate}", -g, "{gain_db}", "-"]
      sample_rate: 240000
      gain_db: 0.9
    reference_ppm: 0.001
    attenuation_db: 60
    range_mhz: [100, 200]
  outside:
    rtl_tcp: { address: "127.0.0.1:1236", sample_rate: 240000, gain_db: 40 }
    leak_monitor: true         # on an antenna outside the enclosure
boards:
  relays:
    numato: { port: /dev/serial/by-id/usb-Example_Relay-if00 }
switches:
  power: { board: relays, channel: 1 }
  release: { board: relays, channel: 2 }
  water: { board: relays, channel: 3 }
  activate: { board: relays, channel: 4 }
  self_test: { board: relays, channel: 5 }
  gnss_blocked: { board: relays, channel: 6 }
  switch_cover: operator
true_position:
  nmea:
    tcp: { address: "127.0.0.1:10110" }    # the GNSS simulator, moving at 3 knots
