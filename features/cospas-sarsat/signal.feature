@epirb @plb @called-up-by:MSC.471-B.1
Feature: The 406 MHz signal and message

  Background:
    Given the beacon is ready

  @req:T.001-signal @fgb @listens
  Scenario: The signal meets C/S T.001
    When it is activated
    And 38 distress bursts have been received
    Then the signal of every burst meets its limits
    And the first burst comes when it should
    And the bursts keep their schedule
    And its frequency is stable

  @req:T.018-signal @sgb @listens
  Scenario: The signal meets C/S T.018
    When it is activated
    And 38 distress bursts have been received
    Then the signal of every burst meets its limits
    And the first burst comes when it should
    And no burst was brought forward, dropped or made a self-test

  @req:T.018-2.2.1-schedule @sgb @listens
  Scenario: The schedule meets C/S T.018
    When it is activated
    And its whole schedule has been received
    Then the bursts keep their schedule
    Given the signal of every burst meets its limits

  @req:T.001-4.5.5.3-first @fgb @gnss @listens
  Scenario: The position meets C/S T.001
    When it is activated
    Then a burst carries a position within 11 minutes
    And the first fix comes in time
    And each new position is the true one

  @req:T.018-4.5.5.2-first @sgb @gnss
  Scenario: The position meets C/S T.018
    Given it stops when it is deactivated
    Then it has a position after 2 minutes in 5 cold starts
    And each new position is the true one
