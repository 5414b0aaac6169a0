# A surveyor's laptop with one RTL-SDR on a short antenna, near the unit but never wired to it.
# Start `rtl_tcp` first. `gmdss-rig survey` asks for the ship and its equipment, and ignores `unit`.
format: 1
name: Survey laptop
unit:
  kind: epirb
containment: none              # only self-tests, test calls and listening
receivers:
  dongle:
    rtl_tcp:
      address: "127.0.0.1:1234"
      sample_rate: 240000
      gain_db: 0               # raise it if the unit is not heard; lower it if the samples clip
      direct_sampling: true    # for MF/HF; ignored on an RTL-SDR Blog V4, which needs librtlsdr 2.0.0 or later
    # reference_ppm: 1         # from its data sheet; without this, frequencies are inconclusive
switches:
  self_test: operator
# pilot_plug:                  # an RS-422 adapter on pins 1 and 4 of the AIS pilot plug; it is only read
#   serial: { port: /dev/ttyUSB0, baud: 38400 }
# instruments:                 # listed in the record
#   - { name: Wattmeter, serial: "4711", calibrated: 2026-03-02, due: 2027-03-02 }
