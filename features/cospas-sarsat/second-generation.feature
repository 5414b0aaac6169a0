@epirb @plb @sgb @called-up-by:MSC.471-B.1
Feature: The second generation's message and cancellation

  Background:
    Given the beacon is ready

  Rule: The message tells the truth about the beacon

    @req:T.018-3.1-homer @has-homer @listens
    Scenario: Once the homer runs, the message says so
      When it is activated
      Given a homing signal is heard within 6 minutes
      When the rig listens afresh
      And 1 distress bursts have been received
      Then its message declares a homer

    @req:T.018-3.3-hours @endurance
    Scenario: The hours since activation are counted, and start again
      Given it stops when it is deactivated
      When it is activated
      And the rig listens on 406 MHz for 75 minutes
      Then the hours since activation are right
      When it is started again after 10 seconds off
      And 2 distress bursts have been received
      Then the hours since activation are right

    @req:T.018-3.3-age @gnss
    Scenario: The age of the fix is counted
      When it is activated
      Given a burst carries a position within 11 minutes
      When its GNSS signal is removed
      And the rig listens on 406 MHz for 4 minutes
      Then the age of the fix is right

    @req:T.018-3.3-activation
    Scenario Outline: A start by <means> is coded as one
      Given nothing is transmitted on 406 MHz for 10 seconds
      When it <starts>
      And 2 distress bursts have been received
      Then its message says that it was started by <means>

      Examples:
        | means | starts                 |
        | hand  | is switched on by hand |

      @float-free
      Examples:
        | means | starts      |
        | water | floats free |

    @req:T.018-3.3-fix @gnss @listens
    Scenario: The fix's status, dilution and altitude are right
      When it is activated
      Given a burst carries a position within 11 minutes
      When the rig listens on 406 MHz for 2 minutes
      Then the status, dilution and altitude fit the fix

    @req:T.018-3.4
    Scenario: The rotating fields come in order
      When its self-test is started
      Given a self-test burst is received
      When it is activated
      And 6 distress bursts have been received
      Then the rotating fields come in order

  Rule: It can cancel its own alert

    @req:T.018-4.5.7-cancel
    Scenario: A cancellation is ten messages, and then silence
      When it is activated
      And 2 distress bursts have been received
      And its cancel control is worked
      Then ten cancellations are sent, and then nothing for 130 seconds
      And the operator confirms "cancel-control": Has cancelling a control of its own, which takes two actions?

    @req:T.018-4.5.7-cancel
    Scenario: A new activation ends a cancellation
      Given it stops when it is deactivated
      When it is activated
      And 2 distress bursts have been received
      And its cancel control is worked
      Given a cancellation is received within 30 seconds
      When it is started again after 5 seconds off
      Then a distress burst is received within 30 seconds
      And the first burst comes when it should
      And no cancellation follows for 30 seconds

    @req:T.018-4.5.7.3
    Scenario: It cancels shortly after it is switched off, but not when idle or by itself
      Given nothing is transmitted on 406 MHz for 10 seconds
      When its cancel control is worked
      Then nothing is transmitted on 406 MHz for 30 seconds
      Given it stops when it is deactivated
      When it is activated
      Given a distress burst is received within 2 minutes
      When it is deactivated
      Then nothing is transmitted on 406 MHz for 150 seconds
      When its cancel control is worked 170 seconds after that
      Then a cancellation is received within 30 seconds

    @req:T.018-4.5.7.3
    Scenario: It does not cancel once it has been off for over 3 minutes
      Given it stops when it is deactivated
      When it is activated
      Given a distress burst is received within 2 minutes
      When it is deactivated
      And its cancel control is worked 190 seconds after that
      Then nothing is transmitted on 406 MHz for 30 seconds
