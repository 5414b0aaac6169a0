Feature: The survey of DSC radios and SARTs
  It uses nothing but test calls and self-tests.

  @vhf-dsc
  Scenario: VHF set
    Then the operator confirms "vhf-channels": Does the VHF set work on channels 6, 13 and 16, with a contact made on air?
    And the operator confirms "vhf-installation": Are its frequency, power, feeder and control priority in order?
    And the operator confirms "vhf-supplies": Does it work from the main, emergency and reserve supplies?

  @full @vhf-dsc @portable @req:CFR.80-vhf-signal
  Scenario: Frequency and deviation
    Given the radio is on and ready
    Then its frequency and deviation meet their limits on channels 6, 13 and 16

  @full @vhf-dsc @portable @req:CFR.80-vhf-power
  Scenario: High and low power
    Given the radio is on and ready
    Then its high and low power meet their limits, if the receiver is calibrated

  @full @portable
  Scenario: Portable set
    Then the operator confirms "portable-works": Does the portable receive on channel 16 and one other, and is it undamaged?
    And the operator confirms "portable-batteries": Is its primary battery sealed, and does any charger work?
    And the date "portable-battery-expiry" has not passed: When does its primary battery expire?

  @vhf-dsc
  Scenario: VHF DSC watch and position
    Then the operator confirms "vhf-receives": Does it receive a test call on channel 70, with an audible alarm?
    And the operator confirms "vhf-position": Does it show the ship's present position, updated automatically?

  @vhf-dsc @req:MSC.514-button
  Scenario: VHF distress button
    Then the operator confirms "vhf-button": Without touching it: is the distress button red, marked, and under a spring-loaded cover?

  @mf-hf-dsc
  Scenario: MF/HF set
    Then the operator confirms "mf-hf-bands": Does the MF/HF set tune its antenna, and hold its frequency, in every band?
    And the operator confirms "mf-hf-installation": Are its power, feeder, receiver and bridge control priority in order?
    And the operator confirms "mf-hf-supplies": Does it work from the main, emergency and reserve supplies?

  @mf-hf-dsc
  Scenario: MF/HF DSC watch and position
    Then the operator confirms "mf-hf-watch": Does the watch receiver keep to distress and safety frequencies, even while transmitting?
    And the operator confirms "mf-hf-receives": Does it pass its own off-air test and receive a test call, with an audible alarm?
    And the operator confirms "mf-hf-position": Does it show the ship's present position, updated automatically?

  @mf-hf-dsc @req:MSC.514-button
  Scenario: MF/HF distress button
    Then the operator confirms "mf-hf-button": Without touching it: is the distress button red, marked, and under a spring-loaded cover?

  @vhf-dsc @req:MSC.514-identity @req:M.493-test-call
  Scenario: Test call and MMSI
    Given the radio is on and ready
    When it sends a test call
    Then a test call is received within 1 minute
    And its identity is the ship's

  @brief @mf-hf-dsc @req:MSC.514-identity @req:M.493-test-call
  Scenario: Test call and MMSI
    Given the radio is on and ready
    When it sends a test call
    Then a test call is received within 1 minute
    And its identity is the ship's

  @full @mf-hf-dsc @req:MSC.514-identity @req:M.493-test-call
  Scenario: Test call, MMSI and frequency
    Given the radio is on and ready
    When it sends a test call
    Then a test call is received within 1 minute
    And its identity is the ship's
    And its test call is on frequency

  @full @cabled @dsc @req:M.493-test-call
  Scenario: It answers a test call
    Given the radio is on and ready
    And its automatic answers are on
    When the coast station sends it a test call
    Then it answers the test call within 30 seconds

  @full @dsc
  Scenario: Reflected power
    Then any figures entered for its feeder meet their limits

  @ais-sart
  Scenario: AIS-SART battery
    Then the date "ais-sart-battery-expiry" has not passed: When does the AIS-SART's battery expire?

  @brief @ais-sart @req:IAMSAR-ais-sart
  Scenario: AIS-SART test
    Given the SART is ready
    When its self-test is started
    Then its AIS messages are marked as a test

  @full @ais-sart @req:IAMSAR-ais-sart
  Scenario: AIS-SART test and identity
    Given the receiver is shown to hear
    And the SART is ready
    When its self-test is started
    Then its AIS messages are marked as a test
    And the SART sends the identity on its label
