@epirb @plb @called-up-by:MSC.471-B.1
Feature: The position under C/S T.001 and T.018

  Background:
    Given the beacon is ready

  @gnss
  Rule: Its own receiver

    @req:T.001-4.5.5.1 @fgb
    Scenario: The beacon does not wait for a fix
      When its GNSS signal is removed
      And it is activated
      Then a distress burst is received within 2 minutes
      When the rig listens on 406 MHz for 2 minutes
      Then every burst has the default position
      Given the signal of every burst meets its limits

    @req:T.001-4.5.5.2 @fgb @endurance
    Scenario: The last position is kept for 4 hours
      When it is activated
      Given a burst carries a position within 11 minutes
      When its GNSS signal is removed
      Then it keeps its last position for 4 hours

    Scenario Outline: Every activation is a cold start under <standard>
      Given it stops when it is deactivated
      When it is activated
      Given a burst carries a position within 11 minutes
      When its GNSS signal is removed
      And it is started again after 10 seconds off
      And 3 distress bursts have been received
      Then every burst has the default position

      @fgb @req:T.001-4.5.5.3-cold
      Examples:
        | standard |
        | T.001    |

      @sgb @req:T.018-4.5.5.2-cold
      Examples:
        | standard |
        | T.018    |

    @req:T.001-4.5.5.4 @fgb @submitted-from:2021-12-02 @listens
    Scenario: The position is renewed at the pace of C/S T.001
      When it is activated
      Given a burst carries a position within 11 minutes
      When the rig listens on 406 MHz for 20 minutes
      Then the position is renewed as its standard asks
      And each new position is the true one

    @req:T.018-4.5.5.2-fresh @sgb @endurance
    Scenario: Each burst has a fresh fix at first, and the fix is then renewed
      When it is activated
      And the rig listens on 406 MHz for 50 minutes
      Then each burst has a fresh fix for 30 minutes
      And the position is renewed as its standard asks
      And each new position is the true one

    @req:T.001-A3.3.1 @fgb @submitted-from:2010-11-01 @listens
    Scenario: The coarse position is the nearest point of the grid
      When it is activated
      Given a burst carries a position within 11 minutes
      Then the coarse position is the nearest grid point

  @navigation-input
  Rule: A navigation input

    Background:
      When its GNSS signal is removed

    Scenario Outline: A position that is fed is encoded as <standard> asks
      Given it is fed the position "43 22.5051 N 008 24.7802 W"
      When it is activated
      And the rig listens on 406 MHz for 3 minutes
      Then it encodes the position that is fed in time

      @fgb @req:T.001-4.5.5.5
      Examples:
        | standard |
        | T.001    |

      @sgb @req:T.018-4.5.5.4
      Examples:
        | standard |
        | T.018    |

    @req:T.001-A3.3.1 @fgb @submitted-from:2010-11-01
    Scenario Outline: A position in the <quadrant> is rounded, not cut
      Given it is fed the position "<position>"
      When it is activated
      And 2 distress bursts have been received
      Then the position that is fed is rounded, not cut
      And the coarse position is the nearest grid point

      Examples:
        | quadrant   | position                   |
        | north-east | 59 07.5700 N 010 44.9750 E |
        | north-west | 43 22.5700 N 008 24.7750 W |
        | south-east | 33 52.5700 S 151 12.9750 E |
        | south-west | 17 07.4250 S 179 58.0400 W |
