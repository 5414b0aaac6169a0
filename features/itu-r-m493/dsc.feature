@dsc
Feature: Digital selective calling

  Background:
    Given the radio is on and ready

  Rule: Sending an alert

    @req:M.493-modulation
    Scenario: The DSC signal is in limits
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      And every call meets its signal limits

    @req:M.493-alert
    Scenario: The alert is well formed
      Given it is fed a position, if it can be
      And it has started no alert by itself
      When a distress alert is sent
      Then a distress attempt is received within 90 seconds
      And the alert is well formed

    @req:M.493-attempt
    Scenario: The button alone sends a complete attempt
      Given it is fed a position, if it can be
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      And the attempt is complete

    @req:M.493-attempt @req:M.493-A3.3.1-bands @edition-14 @hf
    Scenario: The button alone alerts on every band
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      And the attempt is on every band of the radio

    @mf
    Scenario: An MF/HF set can also send five calls on one frequency
      Given a single-frequency alert is chosen
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      And the attempt is on one frequency
      And the attempt is complete

    @req:M.493-repeat
    Scenario: An unacknowledged attempt repeats with a fresh position
      Given it is fed a track at 45 knots
      When a distress alert is sent
      Then a distress alert is received within 90 seconds
      And the attempt is repeated in time
      And the alert carries the position and time that were fed
      And the attempt is repeated in time
      And the alert carries the position and time that were fed

    @req:M.493-position
    Scenario Outline: The alert carries a position in the <quadrant>
      Given it is fed the position "<position>"
      When a distress alert is sent
      Then a distress alert is received within 90 seconds
      And the alert carries the position and time that were fed

      Examples:
        | quadrant   | position                    |
        | north-east | 59 59.9876 N 010 42.1234 E  |
        | north-west | 43 22.5051 N 008 24.7802 W  |
        | south-east | 33 51.6149 S 151 12.9533 E  |
        | south-west | 17 09.3007 S 179 58.0471 W  |

    @req:M.493-position
    Scenario: The alert carries the time of the fix, not of sending
      Given it is fed the position "50 30.1234 N 001 15.5678 W"
      Then an alert sent 130 seconds after its feed stops carries the time of the last fix

    @req:M.493-position-age @endurance @self-cancel
    Scenario: An old position is warned of and then dropped
      Given it is fed the position "50 30.1234 N 001 15.5678 W"
      When a distress alert is sent
      Then a distress alert is received within 90 seconds
      Given the alert carries the position and time that were fed
      When the alert is cancelled
      Given a self-cancel that mirrors the alert is received within 90 seconds
      When its position feed stops
      Then it warns of its old position within 4 hours
      Given nothing is transmitted on its calling channel until the position is 23.52 hours old
      When a distress alert is sent
      Then a distress alert is received within 90 seconds
      And the alert carries no position

  Rule: Ending an alert

    Background:
      Given it is fed a position, if it can be
      When a distress alert is sent
      Then a distress attempt is received within 90 seconds

    @req:M.493-acknowledge
    Scenario: Only its own acknowledgement stops the repeats
      When the coast station acknowledges another ship
      Then a distress attempt is received within 6 minutes
      When the coast station acknowledges it
      Then nothing is transmitted on its DSC channels for 6 minutes

    @req:M.493-self-cancel @req:M.493-A1.12.12 @self-cancel
    Scenario: A self-cancel mirrors the alert and stops the repeats
      When the alert is cancelled
      Then a self-cancel that mirrors the alert is received within 90 seconds
      And every band of the alert is cancelled
      And nothing is transmitted on its DSC channels for 6 minutes

    @req:M.493-cancel-at-off @edition-16
    Scenario: Switching off cancels an unacknowledged alert
      When it is switched off at its panel
      Then a self-cancel that mirrors the alert is received within 90 seconds
      And every band of the alert is cancelled

  Rule: Other stations' calls

    Background:
      Given it is tuned to its calling channel, if it can be
      And it has started no alert by itself

    @req:M.493-test-call
    Scenario: The radio sends a test call
      When it sends a test call
      Then a test call is received within 30 seconds

    @req:M.493-test-call
    Scenario: The radio answers a test call
      Given its automatic answers are on
      When the coast station sends it a test call
      Then it answers the test call within 30 seconds

    @req:M.493-receive @reports-calls
    Scenario Outline: A received <call> is reported over NMEA
      When another ship's <call> is sent to it
      Then it reports that <call> on its NMEA port within 20 seconds

      Examples:
        | call   |
        | alert  |
        | relay  |
        | cancel |
