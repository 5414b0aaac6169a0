# The virtual ship, with two of everything. Only name, mmsi, sea_areas and each unit's kind must be given.
format: 1
ship:
  name: EXAMPLE
  call_sign: ZZZZ9
  mmsi: 235 123 456
  imo: 1234567
  flag: United Kingdom
  port_of_registry: Example Quay
  gross_tonnage: 6500
  keel_laid: 2 May 2011
  length_m: 120
  beam_m: 18
  sea_areas: [A1, A2, A3]
equipment:
  - kind: epirb
    model: Virtual EPIRB
    serial: E-1001
    location: Port bridge wing
    hex_id: 1D643 C4800 FFBFF
    ais_id: 974 001 234
    installed: 14 Mar 2025
  - kind: epirb
    model: Virtual EPIRB
    serial: E-1002
    location: Wheelhouse
    hex_id: 1D643 C4802 FFBFF
    ais_id: 974 001 235
    installed: 14 Mar 2025
  - { kind: vhf, model: Virtual VHF radio, serial: V-1001, location: Conning position }
  - { kind: vhf, model: Virtual VHF radio, serial: V-1002, location: Radio console }
  - { kind: mf-hf, model: Virtual MF/HF radio, serial: H-1001, khz: 2187.5 }
  - { kind: mf-hf, model: Virtual MF/HF radio, serial: H-1002 }
  - { kind: ais-sart, model: Virtual AIS-SART, serial: S-1001, ais_id: 970 004 321 }
  - { kind: ais-sart, model: Virtual AIS-SART, serial: S-1002, ais_id: 970 004 322 }
  - { kind: radar-sart, model: Example SART, serial: R-1001 }
  - { kind: radar-sart, model: Example SART, serial: R-1002 }
  - { kind: earth-station, model: Example terminal, serial: T-1001 }
  - { kind: earth-station, model: Example terminal, serial: T-1002 }
  - { kind: portable, model: Virtual portable, serial: P-1001 }
  - { kind: portable, model: Virtual portable, serial: P-1002 }
  - { kind: ais, model: Virtual AIS, serial: A-1001 }
  - { kind: ais, model: Virtual AIS, serial: A-1002 }
  - { kind: navtex, model: Virtual NAVTEX receiver, serial: N-1001 }
  - { kind: navtex, model: Virtual NAVTEX receiver, serial: N-1002 }
  - { kind: reserve, model: Example battery, serial: B-1001 }
  - { kind: reserve, model: Example battery, serial: B-1002 }
