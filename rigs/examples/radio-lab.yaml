# A laboratory's bench for a VHF radio, with its instruments. Every level is referred to the radio's connector.
format: 1
name: Radio bench
unit:
  kind: vhf-dsc
  model: Example 100
  serial: "0042"
  mmsi: "235123456"
containment: screened
receivers:
  main:
    rtl_tcp: { address: "127.0.0.1:1234", sample_rate: 240000 }
    reference_ppm: 0.001
    attenuation_db: 80
boards:
  relays:
    numato: { port: /dev/serial/by-id/usb-Example_Relay-if00 }
switches:
  power: { board: relays, channel: 1 }
  test_call: { board: relays, channel: 2 }
nmea:
  serial: { port: /dev/ttyUSB0, baud: 4800 }
dsc_source:
  command: [hackrf_transfer, -t, "{file}", -f, "{centre_hz}", -s, "{sample_rate}"]
  format: cs8
  sample_rate: 2000000
instruments:
  - name: Power sensor
    role: power_sensor
    resource: USB::0x0AAD::0x00E2::100001::INSTR
    serial: "100001"
    calibrated: 2026-03-01
    due: 2027-03-01
    uncertainty: 0.15
    loss_db: 40.3
    loss_uncertainty_db: 0.1
  - name: Spectrum analyser
    role: analyser
    resource: TCPIP::127.0.0.1::INSTR
    uncertainty: 1
    loss_table: [{ mhz: 1, db: 40 }, { mhz: 2000, db: 41.5 }]
  - name: Signal generator
    role: generator
    resource: TCPIP::127.0.0.1::5025::SOCKET
    uncertainty: 0.5
    loss_db: 36
    protected_by_db: 30        # without this, it is never on while the radio has power
    max_output_dbm: 18
  - name: Step attenuator
    role: attenuator
    resource: TCPIP::127.0.0.1::2323::SOCKET
    dialect: mini-circuits-rcdat
    uncertainty: 0.6
    source_dbm: -46            # measure it with the attenuator at 0 dB
    max_db: 90
  - name: Chamber
    role: chamber
    resource: ASRL/dev/ttyUSB1::INSTR
    dialect: espec
    uncertainty: 0.5
  - name: Bench supply
    role: supply
    resource: operator         # a person sets it and reads it
    uncertainty: 0.5
conditions:
  min_c: -25
  max_c: 60
  nominal_v: 12
  max_v: 16
