# A manufacturer's unattended regression bench for a VHF radio.
format: 1
name: Relay bench
unit:
  kind: vhf-dsc
  model: Example 100
  serial: "0042"
  firmware: "1.4.2"            # `gmdss-rig diff` plots trends against this
  mmsi: "235123456"
  start_up_s: 8
containment: screened          # confirm it with --contained
receivers:
  main:
    rtl_tcp: { address: "127.0.0.1:1234", sample_rate: 240000, gain_db: 0 }
    reference_ppm: 1.0         # a dongle with a TCXO
    attenuation_db: 80         # 25 W becomes -36 dBm
boards:
  relays:
    modbus:
      port: /dev/serial/by-id/usb-Example_RS485-if00-port0    # see `gmdss-rig list ports`
      timed_pulses: true       # Waveshare: the board releases the button even if this computer dies
  supply:
    scpi: { address: "127.0.0.1:5025", volts: 13.2, max_volts: 15.6, amps: 6 }
switches:                      # normally-open contacts, so that off is safe
  power: { board: supply, channel: 1 }
  distress_cover: { board: relays, channel: 1 }     # an actuator; a press must not get past a shut cover
  distress_button: { board: relays, channel: 2 }
  self_cancel: { board: relays, channel: 3 }
  test_call: { board: relays, channel: 4 }
  switch_off: { board: relays, channel: 5 }
  voice: operator
nmea:
  serial: { port: /dev/serial/by-id/usb-Example_RS422-if00-port0, baud: 4800 }
dsc_source:                    # wired into the radio through the attenuator, never to an antenna
  command: [hackrf_transfer, -t, "{file}", -f, "{centre_hz}", -s, "{sample_rate}", -x, "0", -F]    # -F allows NAVTEX, below 1 MHz
  format: cs8
  sample_rate: 2000000
