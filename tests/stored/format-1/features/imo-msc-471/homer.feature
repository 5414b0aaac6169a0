@epirb
Feature: The 121.5 MHz homer

  Background:
    Given the beacon is armed in its bracket
    When it is activated

  @req:MSC.471-A.2.3.14
  Scenario: The beacon has a homer and says so
    Then a distress burst is received within 2 minutes
    And its message declares a homer
    When the rig listens on 121.5 MHz for 5 seconds
    Then a homing signal is heard within 5 minutes

  @req:MSC.471-B.4.1
  Scenario: The homer is on for at least half of the time
    Then a homing signal is heard within 6 minutes
    When the rig listens on 121.5 MHz for 65 seconds
    Then the homer's keying meets its limits

  @req:MSC.471-B.4.2
  Scenario: The homer's carrier and sweep are in limits
    Then a homing signal is heard within 6 minutes
    When the rig listens on 121.5 MHz for 15 seconds
    Then the homer's modulation meets its limits
