# One bench of a rack. labgrid gives its power, its relays and its serial port, once the place has been acquired.
format: 1
name: Rack bench 1
unit:
  kind: vhf-dsc
  model: Example 100
  serial: "0042"
  mmsi: "235123456"
containment: screened
receivers:
  main:
    rtl_tcp: { address: "127.0.0.1:1234", sample_rate: 240000 }
    attenuation_db: 80
boards:
  rack:
    labgrid: { outputs: [supply, cover, button] }    # the names of the place's resources; the place is LG_PLACE
switches:
  power: { board: rack, channel: 1 }
  distress_cover: { board: rack, channel: 2 }
  distress_button: { board: rack, channel: 3 }
nmea:
  labgrid: { name: nmea, baud: 4800 }
