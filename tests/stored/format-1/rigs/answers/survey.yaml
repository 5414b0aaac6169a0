# Answers for a survey of the virtual units. `gmdss-rig list survey-questions` prints each question.
format: 1
answers:
  ship-name: EXAMPLE
  call-sign: ZZZZ9
  mmsi: 235 123 456
  flag: United Kingdom
  place: Example Quay
  position: 49 30.0 N 006 15.0 W
  surveyor: Example surveyor
  epirb-fitted: yes
  epirb-model: Virtual EPIRB
  epirb-hex-id: 1D643 C4800 FFBFF
  epirb-ais-id: 974 001 234
  epirb-installed: 14 Mar 2025
  epirb-sited: yes
  epirb-lanyard: yes
  epirb-undamaged: { value: yes, note: A scratch on the lid }
  epirb-registered: yes
  epirb-battery-expiry: 12/2099
  epirb-release-expiry: Dec 2099
  epirb-maintained: 2026-06-01
  epirb-instructions: yes
  epirb-self-test-passed: yes
  epirb-stowed: yes
  vhf-fitted: yes
  vhf-model: Virtual VHF radio
  vhf-channels: yes
  vhf-installation: yes
  vhf-supplies: yes
  vhf-receives: yes
  vhf-position: yes
  vhf-button: yes
  mf-hf-fitted: yes
  mf-hf-model: Virtual MF/HF radio
  mf-hf-khz: 2187.5
  mf-hf-bands: yes
  mf-hf-installation: yes
  mf-hf-supplies: yes
  mf-hf-watch: yes
  mf-hf-receives: yes
  mf-hf-position: yes
  mf-hf-button: yes
  ais-sart-fitted: yes
  ais-sart-model: Virtual AIS-SART
  ais-sart-ais-id: 970 004 321
  ais-sart-battery-expiry: 12/2099
  radar-sart-fitted: yes
  radar-sart-model: Example SART
  radar-sart-answers: yes
  radar-sart-battery-expiry: 12/2099
  earth-station-fitted: yes
  earth-station-model: Example terminal
  earth-station-procedure: yes
