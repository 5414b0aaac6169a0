@epirb
Feature: The 121.5 MHz homer

  Background:
    Given the beacon is armed in its bracket
    When it is activated

  @req:MSC.471-A.2.3.14 @listens
  Scenario: The beacon has a homer and says so
    Given a distress burst is received within 2 minutes
    Then its message declares a homer
    When the rig listens on 121.5 MHz for 5 seconds
    Then a homing signal is heard within 5 minutes

  @req:MSC.471-B.4.1 @listens
  Scenario: The homer is on for at least half of the time
    Given a distress burst is received within 2 minutes
    When the rig listens on 121.5 MHz for 1 second
    Then a homing signal is heard within 6 minutes
    When the rig listens on 121.5 MHz for 10 minutes
    Then every cycle of the homer meets its limits

  @req:MSC.471-B.4.2 @listens
  Scenario: The homer's carrier and sweep are in limits
    Given a distress burst is received within 2 minutes
    When the rig listens on 121.5 MHz for 1 second
    Then a homing signal is heard within 6 minutes
    When the rig listens on 121.5 MHz for 4 minutes
    Then the homer's modulation meets its limits
