format: 1
answers:
  "ais-2-approved": { value: "yes" }
  "ais-2-channel-70": { value: "not fitted" }
  "ais-2-display": { value: "yes" }
  "ais-2-dynamic": { value: "yes" }
  "ais-2-interference": { value: "yes" }
  "ais-2-messages": { value: "yes" }
  "ais-2-model": { value: "Virtual AIS" }
  "ais-2-optional-data": { value: "not fitted" }
  "ais-2-papers": { value: "yes" }
  "ais-2-pilot-power": { value: "yes" }
  "ais-2-plug-sited": { value: "yes" }
  "ais-2-polled": { value: "yes" }
  "ais-2-seen": { value: "yes" }
  "ais-2-serial": { value: "A-1002" }
  "ais-2-static": { value: "yes" }
  "ais-2-supplies": { value: "yes" }
  "ais-2-voyage": { value: "yes" }
  "ais-approved": { value: "yes" }
  "ais-channel-70": { value: "not fitted" }
  "ais-count": { value: "2" }
  "ais-display": { value: "yes" }
  "ais-dynamic": { value: "yes" }
  "ais-interference": { value: "yes" }
  "ais-messages": { value: "yes" }
  "ais-model": { value: "Virtual AIS" }
  "ais-optional-data": { value: "not fitted" }
  "ais-papers": { value: "yes" }
  "ais-pilot-power": { value: "yes" }
  "ais-plug-sited": { value: "yes" }
  "ais-polled": { value: "yes" }
  "ais-sart-2-ais-id": { value: "970004322" }
  "ais-sart-2-battery-expiry": { value: "12/2099" }
  "ais-sart-2-model": { value: "Virtual AIS-SART" }
  "ais-sart-2-serial": { value: "S-1002" }
  "ais-sart-ais-id": { value: "970004321" }
  "ais-sart-battery-expiry": { value: "12/2099" }
  "ais-sart-count": { value: "2" }
  "ais-sart-model": { value: "Virtual AIS-SART" }
  "ais-sart-serial": { value: "S-1001" }
  "ais-seen": { value: "yes" }
  "ais-serial": { value: "A-1001" }
  "ais-static": { value: "yes" }
  "ais-supplies": { value: "yes" }
  "ais-voyage": { value: "yes" }
  "beam-m": { value: "18" }
  "call-sign": { value: "ZZZZ9" }
  "earth-station-2-model": { value: "Example terminal" }
  "earth-station-2-procedure": { value: "yes" }
  "earth-station-2-serial": { value: "T-1002" }
  "earth-station-count": { value: "2" }
  "earth-station-model": { value: "Example terminal" }
  "earth-station-procedure": { value: "yes" }
  "earth-station-serial": { value: "T-1001" }
  "epirb-2-ais-id": { value: "974001235" }
  "epirb-2-battery-expiry": { value: "12/2099" }
  "epirb-2-gnss-self-test": { value: "yes" }
  "epirb-2-hex-id": { value: "1D643C4802FFBFF" }
  "epirb-2-installed": { value: "2025-03-14" }
  "epirb-2-instructions": { value: "yes" }
  "epirb-2-lanyard": { value: "yes" }
  "epirb-2-location": { value: "Wheelhouse" }
  "epirb-2-maintained": { value: "2026-06-01" }
  "epirb-2-manual": { value: "yes" }
  "epirb-2-marked": { value: "yes" }
  "epirb-2-model": { value: "Virtual EPIRB" }
  "epirb-2-registered": { value: "yes" }
  "epirb-2-release-expiry": { value: "12/2099" }
  "epirb-2-self-test-passed": { value: "yes" }
  "epirb-2-serial": { value: "E-1002" }
  "epirb-2-sited": { value: "yes" }
  "epirb-2-stowed": { value: "yes" }
  "epirb-2-undamaged": { value: "yes" }
  "epirb-ais-id": { value: "974001234" }
  "epirb-battery-expiry": { value: "12/2099" }
  "epirb-count": { value: "2" }
  "epirb-gnss-self-test": { value: "yes" }
  "epirb-hex-id": { value: "1D643C4800FFBFF" }
  "epirb-installed": { value: "2025-03-14" }
  "epirb-instructions": { value: "yes" }
  "epirb-lanyard": { value: "yes" }
  "epirb-location": { value: "Port bridge wing" }
  "epirb-maintained": { value: "2026-06-01" }
  "epirb-manual": { value: "yes" }
  "epirb-marked": { value: "yes" }
  "epirb-model": { value: "Virtual EPIRB" }
  "epirb-registered": { value: "yes" }
  "epirb-release-expiry": { value: "12/2099" }
  "epirb-self-test-passed": { value: "yes" }
  "epirb-serial": { value: "E-1001" }
  "epirb-sited": { value: "yes" }
  "epirb-stowed": { value: "yes" }
  "epirb-undamaged": { value: "yes" }
  "flag": { value: "United Kingdom" }
  "gross-tonnage": { value: "6500" }
  "imo": { value: "1234567" }
  "keel-laid": { value: "2011-05-02" }
  "length-m": { value: "120" }
  "mf-hf-2-automatic-answers": { value: "yes" }
  "mf-hf-2-bands": { value: "yes" }
  "mf-hf-2-button": { value: "yes" }
  "mf-hf-2-installation": { value: "yes" }
  "mf-hf-2-model": { value: "Virtual MF/HF radio" }
  "mf-hf-2-position": { value: "yes" }
  "mf-hf-2-receives": { value: "yes" }
  "mf-hf-2-serial": { value: "H-1002" }
  "mf-hf-2-supplies": { value: "yes" }
  "mf-hf-2-watch": { value: "yes" }
  "mf-hf-automatic-answers": { value: "yes" }
  "mf-hf-bands": { value: "yes" }
  "mf-hf-button": { value: "yes" }
  "mf-hf-count": { value: "2" }
  "mf-hf-installation": { value: "yes" }
  "mf-hf-khz": { value: "2187.5" }
  "mf-hf-model": { value: "Virtual MF/HF radio" }
  "mf-hf-position": { value: "yes" }
  "mf-hf-receives": { value: "yes" }
  "mf-hf-serial": { value: "H-1001" }
  "mf-hf-supplies": { value: "yes" }
  "mf-hf-watch": { value: "yes" }
  "mmsi": { value: "235123456" }
  "navtex-2-bridge-told": { value: "yes" }
  "navtex-2-model": { value: "Virtual NAVTEX receiver" }
  "navtex-2-recent": { value: "yes" }
  "navtex-2-self-test": { value: "yes" }
  "navtex-2-serial": { value: "N-1002" }
  "navtex-bridge-told": { value: "yes" }
  "navtex-count": { value: "2" }
  "navtex-model": { value: "Virtual NAVTEX receiver" }
  "navtex-recent": { value: "yes" }
  "navtex-self-test": { value: "yes" }
  "navtex-serial": { value: "N-1001" }
  "place": { value: "Example Quay" }
  "port-of-registry": { value: "Example Quay" }
  "portable-2-batteries": { value: "yes" }
  "portable-2-battery-expiry": { value: "12/2099" }
  "portable-2-model": { value: "Virtual portable" }
  "portable-2-serial": { value: "P-1002" }
  "portable-2-works": { value: "yes" }
  "portable-batteries": { value: "yes" }
  "portable-battery-expiry": { value: "12/2099" }
  "portable-count": { value: "2" }
  "portable-model": { value: "Virtual portable" }
  "portable-serial": { value: "P-1001" }
  "portable-works": { value: "yes" }
  "position": { value: "49 30.0 N 006 15.0 W" }
  "radar-sart-2-answers": { value: "yes" }
  "radar-sart-2-battery-expiry": { value: "12/2099" }
  "radar-sart-2-model": { value: "Example SART" }
  "radar-sart-2-serial": { value: "R-1002" }
  "radar-sart-answers": { value: "yes" }
  "radar-sart-battery-expiry": { value: "12/2099" }
  "radar-sart-count": { value: "2" }
  "radar-sart-model": { value: "Example SART" }
  "radar-sart-serial": { value: "R-1001" }
  "reserve-2-capacity-ah": { value: "200" }
  "reserve-2-charger": { value: "yes" }
  "reserve-2-condition": { value: "yes" }
  "reserve-2-generator": { value: "yes" }
  "reserve-2-load-a": { value: "22" }
  "reserve-2-model": { value: "Example battery" }
  "reserve-2-serial": { value: "B-1002" }
  "reserve-2-volts": { value: "24.6" }
  "reserve-capacity-ah": { value: "200" }
  "reserve-charger": { value: "yes" }
  "reserve-condition": { value: "yes" }
  "reserve-count": { value: "2" }
  "reserve-generator": { value: "yes" }
  "reserve-load-a": { value: "22" }
  "reserve-model": { value: "Example battery" }
  "reserve-serial": { value: "B-1001" }
  "reserve-volts": { value: "24.6" }
  "sea-areas": { value: "A1, A2, A3" }
  "ship-name": { value: "EXAMPLE" }
  "surveyor": { value: "Example surveyor" }
  "vhf-2-automatic-answers": { value: "yes" }
  "vhf-2-button": { value: "yes" }
  "vhf-2-channels": { value: "yes" }
  "vhf-2-feeder-forward-w": { value: "24" }
  "vhf-2-feeder-reflected-w": { value: "0.4" }
  "vhf-2-installation": { value: "yes" }
  "vhf-2-location": { value: "Radio console" }
  "vhf-2-model": { value: "Virtual VHF radio" }
  "vhf-2-position": { value: "yes" }
  "vhf-2-receives": { value: "yes" }
  "vhf-2-serial": { value: "V-1002" }
  "vhf-2-supplies": { value: "yes" }
  "vhf-automatic-answers": { value: "yes" }
  "vhf-button": { value: "yes" }
  "vhf-channels": { value: "yes" }
  "vhf-count": { value: "2" }
  "vhf-feeder-forward-w": { value: "24" }
  "vhf-feeder-reflected-w": { value: "0.4" }
  "vhf-installation": { value: "yes" }
  "vhf-location": { value: "Conning position" }
  "vhf-model": { value: "Virtual VHF radio" }
  "vhf-position": { value: "yes" }
  "vhf-receives": { value: "yes" }
  "vhf-serial": { value: "V-1001" }
  "vhf-supplies": { value: "yes" }
