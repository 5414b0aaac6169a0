format: 1
ship:
  name: "EXAMPLE"
  call_sign: "ZZZZ9"
  mmsi: "235123456"
  imo: "1234567"
  flag: "United Kingdom"
  port_of_registry: "Example Quay"
  gross_tonnage: 6500
  keel_laid: "2011-05-02"
  length_m: 120
  beam_m: 18
  sea_areas: [A1, A2, A3]
equipment:
  - kind: epirb    # epirb
    model: "Virtual EPIRB"
    serial: "E-1001"
    location: "Port bridge wing"
    hex_id: "1D643C4800FFBFF"
    ais_id: "974001234"
    installed: "2025-03-14"
  - kind: epirb    # epirb-2
    model: "Virtual EPIRB"
    serial: "E-1002"
    location: "Wheelhouse"
    hex_id: "1D643C4802FFBFF"
    ais_id: "974001235"
    installed: "2025-03-14"
  - kind: vhf    # vhf
    model: "Virtual VHF radio"
    serial: "V-1001"
    location: "Conning position"
  - kind: vhf    # vhf-2
    model: "Virtual VHF radio"
    serial: "V-1002"
    location: "Radio console"
  - kind: mf-hf    # mf-hf
    model: "Virtual MF/HF radio"
    serial: "H-1001"
    khz: 2187.5
  - kind: mf-hf    # mf-hf-2
    model: "Virtual MF/HF radio"
    serial: "H-1002"
  - kind: ais-sart    # ais-sart
    model: "Virtual AIS-SART"
    serial: "S-1001"
    ais_id: "970004321"
  - kind: ais-sart    # ais-sart-2
    model: "Virtual AIS-SART"
    serial: "S-1002"
    ais_id: "970004322"
  - kind: radar-sart    # radar-sart
    model: "Example SART"
    serial: "R-1001"
  - kind: radar-sart    # radar-sart-2
    model: "Example SART"
    serial: "R-1002"
  - kind: earth-station    # earth-station
    model: "Example terminal"
    serial: "T-1001"
  - kind: earth-station    # earth-station-2
    model: "Example terminal"
    serial: "T-1002"
  - kind: portable    # portable
    model: "Virtual portable"
    serial: "P-1001"
  - kind: portable    # portable-2
    model: "Virtual portable"
    serial: "P-1002"
  - kind: ais    # ais
    model: "Virtual AIS"
    serial: "A-1001"
  - kind: ais    # ais-2
    model: "Virtual AIS"
    serial: "A-1002"
  - kind: navtex    # navtex
    model: "Virtual NAVTEX receiver"
    serial: "N-1001"
  - kind: navtex    # navtex-2
    model: "Virtual NAVTEX receiver"
    serial: "N-1002"
  - kind: reserve    # reserve
    model: "Example battery"
    serial: "B-1001"
  - kind: reserve    # reserve-2
    model: "Example battery"
    serial: "B-1002"
