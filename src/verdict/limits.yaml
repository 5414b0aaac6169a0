# Every limit that the rig applies. A key is "<signal or subject>.<reading>[.<variant>]".
# A source starts with one of these documents. One marked second-hand was read in another's account of it.
# The other fields are those of `Limit` in limits.rs.
documents:
  T.001: C/S T.001 Issue 4 Rev. 12
  T.007: C/S T.007 (edition not confirmed)
  T.018: C/S T.018 Issue 1 Rev. 12
  MSC.471: IMO MSC.471(101)
  A.810: IMO A.810(19) as amended
  M.493: ITU-R M.493-16
  M.690: ITU-R M.690-3
  M.1371: ITU-R M.1371-5
  CFR: 47 CFR part 80 (2024)
  MSC.508: IMO MSC.508(105)
  MSC.511: IMO MSC.511(105)
  EN.301-025: ETSI EN 301 025

# The readings that have no limit of their own name. Any other reading without one is an error.
unjudged:
  # Steps judge these under a limit that depends on the unit, or over a series.
  - 406-fgb.frequency_s2_hz
  - 406-fgb.frequency_s3_hz
  - 406-sgb.power_dbm
  - 406-sgb.preamble_chip_drift_hz_per_s
  - ais.power_dbm
  - ais.power_rise_ms
  - ais.power_fall_ms
  - ais.mask_dbc
  - dsc-vhf.formats_read
  - dsc-hf.formats_read
  - homer.duty_with_pauses_percent
  - vhf-fm.power_dbm
  # No clause bounds these on a conducted bench.
  - 406.power_dbm
  - dsc-vhf.power_dbm
  - dsc-hf.power_dbm
  - homer.power_dbm
  - homer.peak_power_dbm
  - navtex.power_dbm
  - voice.power_dbm

limits:
  406-fgb.frequency_hz: { label: Carrier frequency, unit: Hz, low: -1000, high: 1000, relative: true, leans: tuning, source: T.001 §2.3.1 }
  406-fgb.frequency_hz.channel-b: { label: Carrier frequency, unit: Hz, low: -2000, high: 2000, relative: true, leans: tuning, source: T.001 §2.3.1 }
  406-fgb.frequency_hz.in-service: { label: Carrier frequency, unit: Hz, low: -5000, high: 5000, relative: true, leans: tuning, source: T.001 §2.3.1 }
  406-fgb.frequency_hz.channel-c-in-service: { label: Carrier frequency, unit: Hz, low: -5000, high: 2000, relative: true, leans: tuning, source: T.001 §2.3.1 }
  406-fgb.phase_positive_rad: { label: Positive phase deviation, unit: rad, low: 1.0, high: 1.2, source: T.001 §2.3.6 }
  406-fgb.phase_negative_rad: { label: Negative phase deviation, unit: rad, low: -1.2, high: -1.0, source: T.001 §2.3.6 }
  406-fgb.rise_us: { label: Modulation rise time, unit: µs, low: 50, high: 250, source: T.001 §2.3.6 }
  406-fgb.rise_us.elt-dt: { label: Modulation rise time, unit: µs, low: 50, high: 150, source: T.001 §2.3.6 }
  406-fgb.fall_us: { label: Modulation fall time, unit: µs, low: 50, high: 250, source: T.001 §2.3.6 }
  406-fgb.fall_us.elt-dt: { label: Modulation fall time, unit: µs, low: 50, high: 150, source: T.001 §2.3.6 }
  406-fgb.symmetry: { label: Modulation symmetry, high: 0.05, source: T.001 §2.3.6 }
  406-fgb.bit_rate_hz: { label: Bit rate, unit: bit/s, low: 396, high: 404, leans: clock, source: T.001 §2.2.4 }
  406-fgb.bit_rate_hz.tight: { label: Bit rate, unit: bit/s, low: 399.6, high: 400.4, leans: clock, source: T.001 §2.2.4 }
  406-fgb.preamble_ms: { label: Unmodulated carrier, unit: ms, low: 158.4, high: 161.6, leans: clock, source: T.001 §2.2.3 }
  406-fgb.burst_ms: { label: Burst length, unit: ms, low: 514.8, high: 525.2, leans: clock, source: T.001 §2.2.2 }
  406-fgb.burst_ms.short: { label: Burst length, unit: ms, low: 435.6, high: 444.4, leans: clock, source: T.001 §2.2.2 }
  406-fgb.power_dbm: { label: Output power, unit: dBm, low: 35, high: 39, leans: level, source: T.001 §2.3.2 }
  406-fgb.power_dbm.elt-dt: { label: Output power, unit: dBm, low: 36, high: 39, leans: level, source: T.001 §2.3.2 }
  406-fgb.power_rise_ms: { label: Power rise time, unit: ms, high: 5, source: T.001 §2.3.2 }
  406-fgb.power_rise_ms.elt-dt: { label: Power rise time, unit: ms, high: 2, source: T.001 §2.3.2 }
  406-fgb.power_before_dbm: { label: Carrier before the burst, unit: dBm, high: -10, leans: level, source: T.001 §2.3.2 }
  406-fgb.mask_3_to_7_khz_dbc: { label: Spectrum 3 to 7 kHz out, unit: dBc, high: -20, source: T.001 §2.3.4 }
  406-fgb.mask_7_to_12_khz_dbc: { label: Spectrum 7 to 12 kHz out, unit: dBc, high: -30, source: T.001 §2.3.4 }
  406-fgb.mask_12_to_24_khz_dbc: { label: Spectrum 12 to 24 kHz out, unit: dBc, high: -35, source: T.001 §2.3.4 }
  406-fgb.mask_over_24_khz_dbc: { label: Spectrum over 24 kHz out, unit: dBc, high: -40, source: T.001 §2.3.4 }
  406-fgb.first_burst_s: { label: Delay to the first burst, unit: s, low: 47.5, leans: clock, source: T.001 §4.5.6 }
  406-fgb.interval_s: { label: Repetition period, unit: s, low: 47.5, high: 52.5, resolution: 0.1, leans: clock, source: T.001 §2.2.1 }
  406-fgb.mean_interval_s: { label: Mean repetition period, unit: s, low: 48.5, high: 51.5, leans: clock, provisional: true, source: T.007 }
  406-fgb.shortest_interval_s: { label: Shortest repetition period, unit: s, high: 48.0, leans: clock, provisional: true, source: T.007 }
  406-fgb.longest_interval_s: { label: Longest repetition period, unit: s, low: 52.0, leans: clock, provisional: true, source: T.007 }
  406-fgb.interval_deviation_s: { label: Spread of the repetition period, unit: s, low: 0.5, high: 2.0, provisional: true, source: T.007 }
  406-fgb.short_term_stability_ppb: { label: Short-term stability, unit: ppb, high: 2, leans: stability, source: T.001 §2.3.1 }
  406-fgb.drift_ppb_per_min: { label: Medium-term slope, unit: ppb/min, low: -1, high: 1, leans: stability, source: T.001 §2.3.1 }
  406-fgb.drift_residual_ppb: { label: Medium-term residual, unit: ppb, high: 3, leans: stability, source: T.001 §2.3.1 }
  406-fgb.position_error_m: { label: Position error, unit: m, high: 500, source: T.001 §4.5.5.3 }
  406-fgb.position_error_m.user-location: { label: Position error, unit: m, high: 5250, source: T.001 §4.5.5.3 }
  406-fgb.channel_error_hz: { label: Distance of the declared channel from an assigned one, unit: Hz, high: 0, resolution: 1, source: T.001 §2.3.1 and C/S T.012 Table H.2 }
  406-fgb.drift_ppb_per_min.changing: { label: Medium-term slope as the temperature changes, unit: ppb/min, low: -2, high: 2, leans: stability, source: T.001 §2.3.1 and §4.2.2 }
  406-fgb.stuck_carrier_s: { label: Length of a stuck transmission, unit: s, high: 45, source: T.001 §2.3.8 }
  406-fgb.no_fix_s: { label: Last burst without a position, unit: s, high: 600, source: T.001 §4.5.5.3 }
  406-fgb.no_input_s: { label: Last burst without the position that was fed, unit: s, high: 60, source: T.001 §4.5.5.5 }
  406-fgb.unchanged_s: { label: Time between attempts at a new position, unit: s, high: 900, source: T.001 §4.5.5.4 }
  406-fgb.renewal_s: { label: Most that two new positions can have been apart, unit: s, low: 265, source: T.001 §4.5.5.4 }
  406-fgb.position_kept_min: { label: Time for which the last position is kept, unit: min, low: 235, high: 245, source: T.001 §4.5.5.2 }
  406-fgb.grid_steps: { label: Distance from the coarse position, unit: grid steps, high: 0.5, resolution: 0.001, source: T.001 §A3.3.1 }
  406-fgb.rounding_arcsec: { label: Rounding of the position that was fed, unit: arcsec, high: 2, resolution: 0.1, source: T.001 §A3.3.1 }

  406-sgb.frequency_hz: { label: Carrier frequency, unit: Hz, low: -1200, high: 1200, relative: true, leans: tuning, source: T.018 §2.3.1.1 }
  406-sgb.short_term_stability_ppb: { label: Short-term stability, unit: ppb, high: 7.4, leans: stability, source: T.018 §2.3.1.1 }
  406-sgb.chip_rate_hz: { label: Chip rate, unit: chip/s, low: 38399.4, high: 38400.6, leans: reference, source: T.018 §2.3.1.2 }
  406-sgb.preamble_chip_rate_hz: { label: Chip rate in the preamble, unit: chip/s, low: 38399.4, high: 38400.6, leans: reference, source: T.018 §2.3.1.2 }
  406-sgb.chip_rate_drift_hz_per_s: { label: Chip rate drift, unit: chip/s², low: -0.6, high: 0.6, source: T.018 §2.3.1.2 }
  406-sgb.iq_offset_chips: { label: I to Q offset, unit: chip, low: 0.49, high: 0.51, source: T.018 §2.3.3 }
  406-sgb.iq_imbalance_percent: { label: I and Q imbalance, unit: "%", high: 15, source: T.018 §2.3.3 }
  # The figure is the document's, but what "symbol level" means is our reading.
  406-sgb.evm_percent: { label: Error vector magnitude, unit: "%", high: 2.5, provisional: true, source: T.018 §2.3.3 }
  406-sgb.burst_ms: { label: Burst length, unit: ms, low: 999, high: 1001, leans: clock, source: T.018 §2.2.2 }
  406-sgb.power_rise_ms: { label: Power rise time, unit: ms, high: 0.5, source: T.018 §2.4.1 }
  406-sgb.power_fall_ms: { label: Power fall time, unit: ms, high: 0.5, source: T.018 §2.4.1 }
  406-sgb.power_before_dbm: { label: Carrier before the burst, unit: dBm, high: -10, leans: level, source: T.018 §2.4.1 }
  406-sgb.mask_within_40_khz_dbc: { label: Spectrum within 40 kHz, unit: dBc, high: -20, source: T.018 §2.3.2 }
  406-sgb.mask_40_to_50_khz_dbc: { label: "Spectrum 40 to 50 kHz out, referred to 40 kHz", unit: dBc, high: -35, source: T.018 §2.3.2 }
  406-sgb.mask_over_50_khz_dbc: { label: Spectrum over 50 kHz out, unit: dBc, high: -40, source: T.018 §2.3.2 }
  406-sgb.out_of_band_percent: { label: Power outside the band, unit: "%", high: 1, source: T.018 §2.3.2 }
  406-sgb.first_burst_s: { label: Delay to the first burst, unit: s, high: 8, source: T.018 §2.2.1 }
  406-sgb.early_interval_s: { label: Interval of the first 6 bursts, unit: s, low: 4.8, high: 5.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.middle_shortest_s: { label: Shortest of the next 59 intervals, unit: s, low: 25.0, high: 25.2, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.middle_longest_s: { label: Longest of the next 59 intervals, unit: s, low: 34.8, high: 35.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.middle_deviation_s: { label: Spread of the next 59 intervals, unit: s, low: 2.5, source: T.018 §2.2.1 }
  406-sgb.late_shortest_s: { label: Shortest of 50 later intervals, unit: s, low: 115.0, high: 115.2, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.late_longest_s: { label: Longest of 50 later intervals, unit: s, low: 124.8, high: 125.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.late_deviation_s: { label: Spread of 50 later intervals, unit: s, low: 2.5, source: T.018 §2.2.1 }
  406-sgb.interval_s: { label: Repetition period, unit: s, high: 125.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.homer_start_s: { label: Delay to the homer, unit: s, low: 30, high: 300, source: T.018 §4.5.3 }
  406-sgb.ais_start_s: { label: Delay to AIS, unit: s, low: 30, high: 60, source: T.018 §4.5.3 }
  406-sgb.position_error_m: { label: Position error, unit: m, high: 30, source: T.018 §4.5.5.2 }
  406-sgb.middle_interval_s: { label: Interval in the middle stage, unit: s, low: 25.0, high: 35.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.late_interval_s: { label: Interval in the last stage, unit: s, low: 115.0, high: 125.0, resolution: 0.01, leans: clock, source: T.018 §2.2.1 }
  406-sgb.preamble_drift_hz_per_s: { label: Chip rate drift in the preamble, unit: chip/s², low: -0.6, high: 0.6, source: T.018 §2.3.1.2 }
  406-sgb.stuck_carrier_s: { label: Length of a stuck transmission, unit: s, high: 45, source: T.018 §2.3.5 }
  # How far the power may fall depends on the beacon's margin of EIRP, which a lab gives in its file of limits.
  406-sgb.power_loss_db: { label: Fall of the power since the start, unit: dB, high: 3, provisional: true, source: "T.018 §2.4.2, for a margin that we assume" }
  406-sgb.power_loss_db.any-margin: { label: Fall of the power against the whole range of EIRP, unit: dB, high: 11, source: "T.018 §2.4.2, derived from 34 to 45 dBm" }
  406-sgb.self_test_s: { label: Length of the self-test, unit: s, high: 15, source: T.018 §4.5.4.1 }
  406-sgb.locating_test_s: { label: Length of a locating signal in the self-test, unit: s, high: 3, source: T.018 §4.5.4.1 }
  406-sgb.no_input_s: { label: Last burst without the position that was fed, unit: s, high: 5, source: T.018 §4.5.5.4 }
  406-sgb.input_error_m: { label: Error of the position that was fed, unit: m, high: 20, source: T.018 §4.5.5.4 }
  406-sgb.input_altitude_error_m: { label: Error of the altitude that was fed, unit: m, high: 40, source: T.018 §4.5.5.4 }
  406-sgb.altitude_error_m: { label: Error of the altitude, unit: m, high: 50, source: T.018 §4.5.5.2 }
  406-sgb.unchanged_s: { label: Time between attempts at a new position, unit: s, high: 900, source: T.018 §4.5.5.2 }
  406-sgb.first_cancel_s: { label: Delay to the first cancellation, unit: s, high: 5, source: T.018 §4.5.7 }
  406-sgb.cancel_interval_s: { label: Interval between cancellations, unit: s, low: 9.5, high: 10.5, leans: clock, source: T.018 §4.5.7 }
  406.unchanged_s: { label: Time for which 406 MHz carries one position, unit: s, high: 300, resolution: 2, source: MSC.471 A.4.1 }

  # A homer that is designed for exactly 1.125 s on and off must be able to pass, hence the resolutions.
  homer.duty_percent: { label: Duty cycle without 406 MHz pauses, unit: "%", low: 50, resolution: 0.5, source: MSC.471 B.4.1 }
  homer.on_s: { label: On period, unit: s, low: 1.125, resolution: 0.01, leans: clock, source: MSC.471 B.4.1 }
  homer.off_s: { label: Off period, unit: s, high: 1.125, resolution: 0.01, leans: clock, source: MSC.471 B.4.1 }
  homer.cycle_s: { label: On and off periods together, unit: s, high: 2.25, resolution: 0.05, leans: clock, provisional: true, source: "MSC.471 B.4.1, as we read \"to match\"" }
  homer.longest_off_s: { label: "Longest silence (two off periods and a 2 s pause)", unit: s, high: 4.25, source: "MSC.471 B.4.1, derived" }
  homer.longest_off_s.a810: { label: Longest pause, unit: s, high: 2, resolution: 0.01, source: A.810 part B }
  homer.duty_percent.a810: { label: Duty cycle without 406 MHz pauses, unit: "%", low: 100, resolution: 0.5, source: A.810 part B }
  homer.clearance_s: { label: Least gap between the homer and 406 MHz, unit: s, low: 0, source: T.001 and T.018 §4.5.3 }
  homer.frequency_hz: { label: Carrier frequency, unit: Hz, low: -6075, high: 6075, relative: true, leans: tuning, provisional: true, source: "ETSI EN 302 152-1, a PLB standard (second-hand)" }
  homer.sweep_low_hz: { label: Low end of the sweep, unit: Hz, low: 300, resolution: 10, source: M.690 (second-hand) }
  homer.sweep_high_hz: { label: High end of the sweep, unit: Hz, high: 1600, resolution: 10, source: M.690 (second-hand) }
  homer.sweep_span_hz: { label: Width of the sweep, unit: Hz, low: 700, source: M.690 (second-hand) }
  homer.sweep_rate_hz: { label: Sweep rate, unit: /s, low: 2, high: 4, resolution: 0.02, source: M.690 (second-hand) }
  homer.modulation_factor: { label: Modulation factor, low: 0.85, source: M.690 (second-hand) }
  homer.audio_duty_percent: { label: Audio duty cycle, unit: "%", low: 33, high: 55, source: ETSI EN 302 152-1 and ITU-R M.690-3 (second-hand) }
  homer.carrier_share_percent: { label: Power within 30 Hz of the carrier, unit: "%", low: 30, source: 47 CFR 80.1061(b) }
  homer.break_s: { label: Longest break that is not for 406 MHz, unit: s, high: 0, resolution: 0.1, source: 47 CFR 95.1402(b) (2006) }
  homer.pause_s: { label: Longest pause for 406 MHz, unit: s, high: 2, resolution: 0.01, provisional: true, source: RTCM 11010 }
  homer.morse_dot_ms: { label: Length of a Morse dot, unit: ms, low: 109.25, high: 120.75, leans: clock, provisional: true, source: RTCM 11010 }
  homer.morse_tone_hz: { label: Morse tone, unit: Hz, low: 950, high: 1050, leans: clock, provisional: true, source: RTCM 11010 }
  homer.morse_missed: { label: Pauses for 406 MHz that no P follows, high: 0, resolution: 1, provisional: true, source: RTCM 11010 }

  ais.frequency_hz: { label: Carrier frequency, unit: Hz, low: -500, high: 500, relative: true, leans: tuning, source: M.1371 Annex 9 Table 88 }
  ais.deviation_hz: { label: Deviation, unit: Hz, low: 2160, high: 2640, source: M.1371 Annex 9 Table 88 }
  ais.deviation_hz.extreme: { label: Deviation under extreme conditions, unit: Hz, low: 1920, high: 2880, source: M.1371 Annex 9 Table 88 }
  ais.bit_rate_hz: { label: Bit rate, unit: bit/s, low: 9599.52, high: 9600.48, leans: reference, source: M.1371 Annex 2 (second-hand) }
  ais.spacing_s: { label: Spacing within a burst, unit: s, low: 1.999376, high: 2.000624, leans: clock, source: M.1371 Annex 9 §4 and §5 }
  ais.burst_interval_s: { label: Interval between bursts, unit: s, low: 54, high: 66, resolution: 0.01, leans: clock, source: M.1371 Annex 9 §5 }
  ais.fix_age_s: { label: Age of the fix before it is renewed, unit: s, high: 300, resolution: 2, source: MSC.471 A.4.1 }
  ais.position_error_m: { label: Error of a new fix, unit: m, high: 30, source: MSC.471 A.4.2 }
  # The documents set no figure for a fix of any age. This one only tells a position from a wild one.
  ais.position_error_m.any: { label: Error of the reported position, unit: m, high: 1000, provisional: true, source: Our own check }
  ais.after_first_burst_s: { label: First AIS message after the first 406 MHz burst, unit: s, low: 0, source: MSC.471 B.5.2 }
  ais.clearance_s: { label: Least gap between AIS and 406 MHz, unit: s, low: 0, source: MSC.471 B.5.2 }
  ais.frequency_hz.extreme: { label: Carrier frequency under extreme conditions, unit: Hz, low: -1000, high: 1000, relative: true, leans: tuning, source: M.1371 Annex 9 Table 88 }
  ais.steady_interval_s: { label: Interval between the bursts of one cycle, unit: s, low: 60, high: 60, resolution: 0.05, leans: clock, source: "M.1371 Annex 9 §5, to within a slot" }
  ais.emission_dbc: { label: "Spectrum in 1 kHz, 10 to 25 kHz out, referred to 10 kHz", unit: dBc, high: -20, source: M.1371 Annex 9 Table 88 }
  ais.rise_ms: { label: Power rise from −20 to −1 dB, unit: ms, high: 1, source: M.1371 Annex 9 Table 85 }
  ais.fall_ms: { label: Power fall from −1 to −20 dB, unit: ms, high: 0.832, source: M.1371 Annex 9 Table 85 }
  ais.eirp_dbm: { label: Power with the antenna's declared gain, unit: dBm, low: 27, leans: level, provisional: true, source: IEC 61097-14 }

  dsc-vhf.frequency_hz: { label: Carrier frequency, unit: Hz, low: -1500, high: 1500, relative: true, leans: tuning, provisional: true, source: ETSI EN 301 025 }
  dsc-vhf.tone_y_hz: { label: Y tone, unit: Hz, low: 1290, high: 1310, leans: clock, source: M.493 §1.3 }
  dsc-vhf.tone_b_hz: { label: B tone, unit: Hz, low: 2090, high: 2110, leans: clock, source: M.493 §1.3 }
  dsc-vhf.modulation_index: { label: Modulation index, low: 1.8, high: 2.2, source: M.493 §1.3 }
  dsc-vhf.bit_rate_hz: { label: Bit rate, unit: bit/s, low: 1199.964, high: 1200.036, leans: reference, source: M.493 §1.3 }
  dsc-vhf.dots: { label: Dot pattern, unit: bits, low: -2, high: 2, relative: true, source: "M.493 §3.4, counted to within 2 bits" }
  dsc-hf.frequency_hz: { label: Centre frequency, unit: Hz, low: -10, high: 10, relative: true, leans: tuning, source: M.493 §1.3.3 }
  # The document gives 170 Hz without a tolerance, so we allow each tone the 10 Hz that the centre has.
  dsc-hf.shift_hz: { label: Frequency shift, unit: Hz, low: 150, high: 190, provisional: true, source: "M.493 §1.3 and §1.3.3, derived" }
  dsc-hf.bit_rate_hz: { label: Bit rate, unit: bit/s, low: 99.997, high: 100.003, leans: reference, source: M.493 §1.3 }
  dsc-hf.dots: { label: Dot pattern, unit: bits, low: -2, high: 2, relative: true, source: "M.493 §3.4, counted to within 2 bits" }
  dsc.gap_bits: { label: Gap between the calls of an attempt, unit: bits, high: 3, source: "M.493 §11.1, counted to within 3 bits" }
  dsc.repeat_s: { label: Time to the repeat, unit: s, low: 210, high: 270, leans: clock, source: M.493 Annex 4 §3.2.4.2 }
  dsc.position_error_m: { label: Error of the position sent, unit: m, high: 5, source: "M.493 §11.4 and ITU-R M.821, derived from the expansion's resolution" }
  dsc.position_error_m.whole-minutes: { label: Error of the position sent, unit: m, high: 2620, source: "M.493 §8.1.2, derived from the field's resolution" }
  dsc.warning_h: { label: Age of the position at the warning, unit: h, high: 4, resolution: 0.02, source: M.493 §12.7 }
  dsc.hold_s: { label: Shortest hold that sends an alert, unit: s, low: 3, resolution: 0.1, source: IMO MSC 69 clarifications (MSC/Circ.862) }
  dsc-vhf.busy_wait_s: { label: Wait of an alert for a busy channel, unit: s, high: 1, resolution: 0.1, source: M.493 Annex 4 §3.1.8 }
  dsc-hf.busy_wait_s: { label: Wait of an alert for a busy channel, unit: s, high: 10, resolution: 0.1, source: M.493 Annex 4 §3.1.8 }
  dsc-vhf.clear_wait_s: { label: Wait of another call after the channel clears, unit: s, low: 0.05, source: M.493 Annex 4 §3.1.8 }
  dsc-hf.clear_wait_s: { label: Wait of another call after the channel clears, unit: s, low: 0.1, source: M.493 Annex 4 §3.1.8 }

  # M.493 gives the 12 minutes only in a table's footnote, and with no tolerance. The range is one maker's.
  mob.loop_opens_min: { label: Time until the loop opens, unit: min, low: 11, high: 15, leans: clock, provisional: true, source: "M.493 Table A1-4.3, note" }
  mob.first_call_s: { label: Delay to the first call, unit: s, high: 30, provisional: true, source: ITU-R M.2135 }
  mob.gap_s: { label: Gap between calls in the first half hour, unit: s, low: 294, high: 306, leans: clock, provisional: true, source: ITU-R M.2135 }
  mob.gap_s.late: { label: Gap between later calls, unit: s, low: 594, high: 606, leans: clock, provisional: true, source: ITU-R M.2135 }
  mob.gap_s.out-of-turn: { label: Gap beside the first fix or the loop's opening, unit: s, high: 306, leans: clock, provisional: true, source: ITU-R M.2135 }
  mob.gap_spread_s: { label: Spread of the gaps in the first half hour, unit: s, low: 0.2, provisional: true, source: "ITU-R M.2135, as we read \"random\"" }
  mob.calls: { label: Calls at one time, high: 1, resolution: 1, provisional: true, source: ITU-R M.2135 }
  mob.position_error_m: { label: Error of the position sent, unit: m, high: 100, source: "Our own check: no GNSS fix is so far out" }
  mob.fix_age_min: { label: Age of the position by its own time, unit: min, high: 11, resolution: 1, provisional: true, source: "Our own check: a new fix between any two calls" }

  entered.depth_m: { label: Depth of immersion, unit: m, low: 10, binds_the_tester: true, source: MSC.471 A.2.3.2 }
  entered.immersion_min: { label: Time immersed, unit: min, low: 5, binds_the_tester: true, source: MSC.471 A.2.3.2 }
  entered.temperature_step_c: { label: Temperature step on immersion, unit: °C, low: 45, binds_the_tester: true, source: MSC.471 A.2.3.2 }
  entered.drop_m: { label: Height of the drop, unit: m, low: 20, binds_the_tester: true, source: MSC.471 A.2.3.7 }
  entered.light_cd: { label: Intensity of the light, unit: cd, low: 0.75, source: MSC.471 A.2.3.11 }
  entered.cold_c: { label: Low operating temperature, unit: °C, high: -20, binds_the_tester: true, source: MSC.471 A.2.5.1 }
  entered.hot_c: { label: High operating temperature, unit: °C, low: 55, binds_the_tester: true, source: MSC.471 A.2.5.1 }
  entered.wind_knots: { label: Wind speed, unit: kn, low: 100, binds_the_tester: true, source: MSC.471 A.2.5.3 }
  entered.cold_stowage_c: { label: Low stowage temperature, unit: °C, high: -30, binds_the_tester: true, source: MSC.471 A.2.5.4 }
  entered.hot_stowage_c: { label: High stowage temperature, unit: °C, low: 70, binds_the_tester: true, source: MSC.471 A.2.5.4 }
  entered.release_depth_m: { label: Depth at release, unit: m, low: 0, high: 4, source: MSC.471 A.2.6.3 }
  entered.class_cold_c.0: { label: Low temperature of class 0, unit: °C, high: -55, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.class_cold_c.1: { label: Low temperature of class 1, unit: °C, high: -40, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.class_cold_c.2: { label: Low temperature of class 2, unit: °C, high: -20, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.class_hot_c.0: { label: High temperature of class 0, unit: °C, low: 70, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.class_hot_c.1: { label: High temperature of class 1, unit: °C, low: 55, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.class_hot_c.2: { label: High temperature of class 2, unit: °C, low: 55, binds_the_tester: true, source: T.001 and T.018 §4.2.1 }
  entered.soak_h: { label: Length of the cold soak, unit: h, low: 2, binds_the_tester: true, source: T.001 and T.018 §4.2.2 }
  entered.ramp_c_per_h: { label: Rate of the ramp, unit: °C/h, low: 5, binds_the_tester: true, source: T.001 and T.018 §4.2.2 }
  entered.ramp_c_per_h.class-0: { label: Rate of the ramp, unit: °C/h, low: 7, binds_the_tester: true, source: T.001 and T.018 §4.2.2 }
  entered.shock_c.fgb: { label: Step of temperature, unit: °C, low: 30, binds_the_tester: true, source: T.001 §4.2.3 }
  entered.shock_c.sgb: { label: Step of temperature, unit: °C, low: 50, binds_the_tester: true, source: T.018 §4.2.3 }
  entered.vswr: { label: Standing wave ratio of the load, low: 3, binds_the_tester: true, source: T.001 §2.3.7 and T.018 §2.3.4 }

  vhf-fm.frequency_hz: { label: Carrier frequency, unit: Hz, low: -1568, high: 1568, relative: true, leans: tuning, source: "CFR §80.209, 10 ppm" }
  vhf-fm.frequency_hz.channel-6: { label: Carrier frequency, unit: Hz, low: -1563, high: 1563, relative: true, leans: tuning, source: "CFR §80.209, 10 ppm" }
  vhf-fm.frequency_hz.channel-13: { label: Carrier frequency, unit: Hz, low: -1566.5, high: 1566.5, relative: true, leans: tuning, source: "CFR §80.209, 10 ppm" }
  vhf-fm.peak_deviation_hz: { label: Peak deviation, unit: Hz, high: 5000, source: CFR §80.213 }
  vhf-fm.peak_deviation_hz.spoken: { label: Peak deviation, unit: Hz, low: 3750, high: 5000, source: CFR §80.213 and §80.873 }
  vhf-fm.high_power_dbm: { label: High power (6 to 25 W), unit: dBm, low: 37.78, high: 43.98, leans: level, provisional: true, source: MSC.511 }
  vhf-fm.high_power_dbm.us: { label: High power (8 to 25 W), unit: dBm, low: 39.03, high: 43.98, leans: level, source: CFR §80.215(g) and §80.873 }
  vhf-fm.high_power_dbm.portable: { label: High power (0.25 W or more), unit: dBm, low: 23.98, leans: level, provisional: true, source: IMO MSC.515(105) }
  vhf-fm.high_power_dbm.us-portable: { label: High power (at most 10 W), unit: dBm, high: 40, leans: level, source: CFR §80.215(e) (second-hand) }
  vhf-fm.low_power_dbm: { label: Low power (0.1 to 1 W), unit: dBm, low: 20, high: 30, leans: level, source: CFR §80.873 }
  feeder.vswr: { label: VSWR, high: 2, provisional: true, source: "Our own check: the customary figure" }
  reserve.endurance_h: { label: Capacity over full load, unit: h, low: 1, provisional: true, source: IMO SOLAS IV/13 }
  reserve.endurance_h.no-generator: { label: Capacity over full load, unit: h, low: 6, provisional: true, source: IMO SOLAS IV/13 }
  reserve.volts_percent: { label: Voltage at full load, unit: "% of nominal", low: 87.5, high: 135, source: "Our own check: 1.75 to 2.7 V for each lead-acid cell" }

  ais.frequency_hz.ship: { label: Carrier frequency, unit: Hz, low: -500, high: 500, relative: true, leans: tuning, source: M.1371 Annex 2 Table 5 and Annex 7 Table 35 }
  ais.ship_power_dbm: { label: Power (12.5 W), unit: dBm, low: 39.47, high: 42.47, leans: level, source: M.1371 Annex 2 §2.12.2 }
  ais.ship_power_dbm.class-b: { label: Power (5 W), unit: dBm, low: 35.49, high: 38.49, leans: level, source: M.1371 Annex 2 §2.12.2 }
  ais.ship_power_dbm.carrier-sense: { label: Power (2 W), unit: dBm, low: 31.5, high: 34.5, leans: level, source: M.1371 Annex 7 Table 35 }
  ais.ship_position_m: { label: Distance from her entered position, unit: m, high: 600, source: "Our own check: a ship's length, and a tenth of a minute" }
  ais.report_interval_s.3-min: { label: Reporting interval, unit: s, high: 216, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 180 s, and a fifth for the choice of slots" }
  ais.report_interval_s.30-s: { label: Reporting interval, unit: s, high: 36, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 30 s, and a fifth for the choice of slots" }
  ais.report_interval_s.15-s: { label: Reporting interval, unit: s, high: 18, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 15 s, and a fifth for the choice of slots" }
  ais.report_interval_s.10-s: { label: Reporting interval, unit: s, high: 12, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 10 s, and a fifth for the choice of slots" }
  ais.report_interval_s.6-s: { label: Reporting interval, unit: s, high: 7.2, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 6 s, and a fifth for the choice of slots" }
  ais.report_interval_s.5-s: { label: Reporting interval, unit: s, high: 6, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 5 s, and a fifth for the choice of slots" }
  ais.report_interval_s.2-s: { label: Reporting interval, unit: s, high: 2.4, resolution: 0.1, source: "M.1371 Annex 1 Tables 1 and 2: 2 s, and a fifth for the choice of slots" }

  navtex.frequency_hz: { label: Centre frequency, unit: Hz, low: -10, high: 10, relative: true, leans: tuning, source: CFR §80.209 }
  navtex.bit_rate_hz: { label: Bit rate, unit: bit/s, low: 99.997, high: 100.003, leans: reference, provisional: true, source: ITU-R M.625 }
  navtex.shift_hz: { label: Frequency shift, unit: Hz, low: 150, high: 190, provisional: true, source: "ITU-R M.625 §1.2, derived" }
  # It must be below 4 %, so exactly 4 % is outside.
  navtex.error_percent: { label: Character error rate, unit: "%", high: 3.999, source: MSC.508 §4.1.2 and §6.2.3 (second-hand) }

  # A lab's instruments. A receiver's figure is the level at which it takes four calls in five.
  battery.life_h: { label: Life worked out from the currents, unit: h, low: 48, max_uncertainty: 4.8, source: MSC.471 A.2.4 }
  battery.life_h.plb: { label: Life worked out from the currents, unit: h, low: 24, max_uncertainty: 2.4, source: T.001 §4.5.1 }
  emission.spurious_dbc: { label: Emission, unit: dBc, high: -30, max_uncertainty: 2, provisional: true, source: CFR §80.211(e) }
  emission.protected_dbm: { label: Emission in a protected band (25 µW), unit: dBm, high: -16, max_uncertainty: 2, source: M.1371 Annex 9 Table 88 }
  emission.spurious_dbm.vhf: { label: Emission (0.25 µW), unit: dBm, high: -36, max_uncertainty: 2, provisional: true, source: EN.301-025 }
  emission.spurious_dbm.mf-hf: { label: Emission, unit: dBm, high: -13, max_uncertainty: 2, source: "CFR §80.211(a)(3), 43 + 10 log P dB under the carrier" }
  transmitter.frequency_hz.vhf: { label: Carrier frequency, unit: Hz, low: -1565, high: 1565, relative: true, leans: tuning, source: "CFR §80.209, 10 ppm" }
  transmitter.power_dbm.mf-hf: { label: Power (60 W or more), unit: dBm, low: 47.78, max_uncertainty: 0.75, source: CFR §80.855 }
  transmitter.power_dbm.mf-hf-extreme: { label: Power (60 W or more), unit: dBm, low: 47.78, max_uncertainty: 0.75, provisional: true, source: IMO MSC.512(105) }
  receiver.sensitivity_dbm: { label: Sensitivity, unit: dBm, high: -113, max_uncertainty: 3, source: EN.301-025 (second-hand) }
  receiver.strongest_dbm: { label: Strongest call, unit: dBm, low: -13, max_uncertainty: 3, provisional: true, source: EN.301-025 }
  receiver.wanted_dbm: { label: Level of the calls beside an unwanted signal, unit: dBm, high: -110, binds_the_tester: true, provisional: true, source: EN.301-025 }
  receiver.co_channel_db: { label: Co-channel rejection, unit: dB, low: -8, max_uncertainty: 3, source: EN.301-025 (second-hand) }
  receiver.adjacent_db: { label: Adjacent-channel selectivity, unit: dB, low: 70, max_uncertainty: 3, source: EN.301-025 (second-hand) }
  receiver.blocking_dbm: { label: Blocking level, unit: dBm, low: -20, max_uncertainty: 3, source: EN.301-025 (second-hand) }
  receiver.sensitivity_dbm.mf-hf: { label: Sensitivity, unit: dBm, high: -113, max_uncertainty: 3, provisional: true, source: IEC 61097-3 }
  receiver.strongest_dbm.mf-hf: { label: Strongest call, unit: dBm, low: -33, max_uncertainty: 3, provisional: true, source: IEC 61097-3 }
  receiver.wanted_dbm.mf-hf: { label: Level of the calls beside an unwanted signal, unit: dBm, high: -93, binds_the_tester: true, provisional: true, source: IEC 61097-3 }
  receiver.co_channel_db.mf-hf: { label: Co-channel rejection, unit: dB, low: -6, max_uncertainty: 3, provisional: true, source: IEC 61097-3 }
  receiver.adjacent_db.mf-hf: { label: Adjacent-channel selectivity, unit: dB, low: 40, max_uncertainty: 3, provisional: true, source: IEC 61097-3 }
  receiver.blocking_dbm.mf-hf: { label: Blocking level, unit: dBm, low: -23, max_uncertainty: 3, provisional: true, source: IEC 61097-3 }
