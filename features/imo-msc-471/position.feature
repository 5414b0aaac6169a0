@epirb @msc471-only
Feature: The GNSS position

  Background:
    Given the beacon is armed in its bracket
    When it is activated

  @req:MSC.471-A.2.1 @listens
  Scenario: The alert carries the true position
    Then a burst carries a position within 11 minutes
    And that position is the true one

  @req:MSC.471-A.2.3.15
  Scenario: The beacon finds its own position and shows it
    Then a burst carries a position within 11 minutes
    And that position comes from its own receiver
    And the operator confirms "gnss-indicator": Does the beacon show that its GNSS reception is good?

  @req:MSC.471-A.2.3.15
  Scenario: The beacon shows when it has no GNSS signal
    When its GNSS signal is removed
    And 2 distress bursts have been received
    Then the operator confirms "gnss-indicator-bad": Does the beacon show that its GNSS reception is bad?

  @req:MSC.471-A.4.1 @listens
  Scenario: The fix is renewed every 5 minutes
    Then AIS sends a current position within 11 minutes
    When the rig listens on AIS for 12 minutes
    Then AIS shows that the fix is renewed in time

  @req:MSC.471-A.4.1 @listens
  Scenario: The 406 MHz position is renewed every 5 minutes too
    Then a burst carries a position within 11 minutes
    When the rig listens on 406 MHz for 12 minutes
    Then 406 MHz shows that the fix is renewed every 5 minutes

  @req:MSC.471-A.4.2 @listens
  Scenario: A new fix is within 30 m while the beacon drifts
    Given AIS sends a current position within 11 minutes
    When the rig listens on AIS for 12 minutes
    Then each new fix is accurate when AIS first sends it

  @req:MSC.471-B.5.5
  Scenario: AIS shows when the fix is over 5 minutes old
    Given AIS sends a current position within 11 minutes
    When its GNSS signal is removed
    And the rig listens on AIS for 8 minutes
    Then AIS marks the fix as old after 5 minutes
