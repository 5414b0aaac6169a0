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
      direct_sampling: true    # for MF/HF on a dongle without an up-converter
switches:
  self_test: operator
