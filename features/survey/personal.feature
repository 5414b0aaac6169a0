Feature: The survey of personal devices
  No rule has a ship carry them. They are tested by their own self-tests alone.

  @mob
  Scenario: Man-overboard device's condition and battery
    Then the operator confirms "mob-undamaged": Is the device undamaged, and fitted to its lifejacket as its maker directs?
    And the date "mob-battery-expiry" has not passed: When does the device's battery expire?

  @mob @req:MOB-ais-test @req:MOB-identity
  Scenario: Man-overboard device's AIS test and identity
    Given the receiver is shown to hear
    And the device is ready
    When its self-test is started
    Then its AIS messages are marked as a test
    And the device sends the identity on its label
    And the operator confirms "mob-self-test-passed": Did the device show that its test passed?

  @mob @req:MOB-test-call
  Scenario: Man-overboard device's DSC test
    Given the operator says that it is of class M
    And the device is ready
    When its DSC test is started
    Then a test call is received within 2 minutes

  @plb
  Scenario: PLB's condition, registration and battery
    Then the operator confirms "plb-undamaged": Is the PLB undamaged, with the cover of its switch sound?
    And the operator confirms "plb-registered": Is it registered to its present owner?
    And the date "plb-battery-expiry" has not passed: When does the PLB's battery expire?

  @plb @req:PLB-coding @req:PLB-self-test
  Scenario: PLB's self-test, emissions and identity
    Given the receiver is shown to hear
    And the beacon is ready
    When its self-test is started
    Then a self-test burst is received
    And it is coded as a PLB
    And it is not coded for testing
    And it sends the identities on its label
    And what can be measured of its self-test is in limits
    And the operator confirms "plb-self-test-passed": Did the PLB show that its self-test passed?
    And no alert is transmitted on 406 MHz for 70 seconds
