Feature: The sample's identity

  @epirb @plb
  Scenario: The beacon says who it is
    Given the beacon is ready
    When its self-test is started
    Then a self-test burst is received

  @mob
  Scenario: The device says who it is
    Given the device is ready
    When its self-test is started
    Then AIS messages are heard on both channels within 16 minutes

  @dsc
  Scenario: The radio says who it is
    Given the radio is on and ready
    And it is tuned to its calling channel, if it can be
    When it sends a test call
    Then a test call is received within 40 seconds
