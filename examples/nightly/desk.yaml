# A radio's board on a desk: one relay for its power, its own console for all else, and NMEA 2000.
format: 1
name: Nightly desk
unit:
  kind: vhf-dsc
  model: Example 100
  mmsi: "235123456"
  class: D
  start_up_s: 3
  answers_test_calls: true
containment: dummy-load
receivers:
  main:
    rtl_tcp: { address: "127.0.0.1:1234", sample_rate: 240000 }
    reference_ppm: 0.5
    attenuation_db: 80
boards:
  relay:
    lcus: { port: /dev/ttyUSB0 }
  debug:
    console:
      port: /dev/ttyACM0
      crash: HardFault
      ping: { send: ping, reply: OK }
      channels:
        1: { on: key cover down, off: key cover up, reply: OK }
        2: { on: key distress down, off: key distress up, reply: OK }
        3: { on: key cancel down, off: key cancel up, reply: OK }
        4: { on: key test down, off: key test up, reply: OK }
        5: { on: key ptt down, off: key ptt up, reply: OK }
        6: { on: key standby down, off: key standby up, reply: OK }
switches:
  power: { board: relay, channel: 1 }
  distress_cover: { board: debug, channel: 1 }
  distress_button: { board: debug, channel: 2 }
  self_cancel: { board: debug, channel: 3 }
  test_call: { board: debug, channel: 4 }
  voice: { board: debug, channel: 5 }
  switch_off: { board: debug, channel: 6 }
script:
  select-nature: { send: "nature {symbol}", reply: OK }
  select-single-frequency: { send: "single {khz}", reply: OK }
  built-in-test: { send: do built-in-test, reply: OK }
  erase-mmsi: { send: do erase-mmsi, reply: OK }
  refuse-position-requests: { send: do refuse-position-requests, reply: OK }
  open-menu: { send: do open-menu, reply: OK }
  key-microphone: { send: do key-microphone, reply: OK }
  pause-alert: { send: do pause-alert, reply: OK }
  resend-alert: { send: do resend-alert, reply: OK }
  resume-alert: { send: do resume-alert, reply: OK }
  back-out-of-cancel: { send: do back-out-of-cancel, reply: OK }
  call-shown: { send: show call-shown, reply: "= (\\w+)" }
  call-ignored: { send: show call-ignored, reply: "= (\\w+)" }
  mmsi-fixed: { send: show mmsi-fixed, reply: "= (\\w+)" }
  no-mmsi-warning: { send: show no-mmsi-warning, reply: "= (\\w+)" }
  cannot-relay: { send: show cannot-relay, reply: "= (\\w+)" }
  cannot-end-alert: { send: show cannot-end-alert, reply: "= (\\w+)" }
  cancel-guided: { send: show cancel-guided, reply: "= (\\w+)" }
  channel-switching-off: { send: show channel-switching-off, reply: "= (\\w+)" }
  cancel-words: { send: show cancel-words, reply: "= (\\w+)" }
nmea:
  nmea2000: { gateway: yacht-devices, address: "127.0.0.1:1457" }
dsc_source:
  command: [hackrf_transfer, -t, "{file}", -f, "{centre_hz}", -s, "{sample_rate}"]
  format: cs8
  sample_rate: 2000000
prepare: [./flash, build/radio.elf]
