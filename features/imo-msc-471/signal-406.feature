@epirb
Feature: The 406 MHz signal and message

  Background:
    Given the beacon is armed in its bracket

  @req:MSC.471-B.1 @listens
  Scenario: The distress message is well formed
    When it is activated
    And 3 distress bursts have been received
    Then every burst meets its limits

  @req:MSC.471-B.1
  Scenario: The self-test burst meets the same limits
    Then a self-test burst meets its limits

  @req:MSC.471-B.1 @listens
  Scenario: The homer gives way to the 406 MHz burst
    When it is activated
    Given a homing signal is heard within 6 minutes
    When the rig listens on 406 MHz and 121.5 MHz for 2 minutes
    Then the homer pauses for each 406 MHz burst

  @req:MSC.471-B.1 @sgb @msc471-only @listens
  Scenario: The locating signals wait for the first bursts
    When it is activated
    And the rig listens on 121.5 MHz and AIS for 310 seconds
    Then its locating signals start when they should

  @req:MSC.471-B.1 @sgb @radiated
  Scenario: The radiated power meets C/S T.018
    Then its radiated power is in limits

  @req:MSC.471-B.2
  Scenario: The identity survives the loss of power
    When its self-test is started
    Given a self-test burst is received
    When its supply is interrupted for 1 minute
    And its self-test is started
    Given a self-test burst is received
    Then every burst has had the same identity

  @req:MSC.471-B.3 @listens
  Scenario: Every message has the beacon's unique identity
    When it is activated
    And 3 distress bursts have been received
    Then it is coded as an EPIRB
    And every burst has had the same identity

  @req:MSC.471-A.5.2.3
  Scenario: The label gives the identities that are sent
    When its self-test is started
    Given a self-test burst is received
    Then it sends the identities on its label

  @req:MSC.471-A.2.4 @endurance @fgb
  Scenario: The battery runs the beacon for 48 hours
    When it is activated
    Then the whole beacon works for 48 hours
    And the operator confirms "light-at-the-end": Does its light still work?

  @req:MSC.471-A.2.4 @req:T.018-2.2.1-late @req:T.018-2.4.2 @called-up-by:MSC.471-B.1 @endurance @sgb
  Scenario: The battery runs a second-generation beacon for 48 hours
    When it is activated
    Then the whole beacon works for 48 hours
    And the operator confirms "light-at-the-end": Does its light still work?
