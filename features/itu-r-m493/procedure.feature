@dsc
Feature: A radio's own alert, from the button to its end

  Background:
    Given the radio is on and ready

  Rule: The button

    @req:M.493-A3.3.1-cover @edition-14
    Scenario: The cover hides nothing and needs no breaking
      Then the operator confirms "cover-marked": If the cover is opaque, is it marked too? Is there no seal to break, and on a handheld, does the cover close quickly by itself?

    @req:M.493-A3.3.1-always @edition-14
    Scenario Outline: The button works <when>
      When the operator does "<key>": <task>
      And a distress alert is sent
      Then a distress alert is received within 90 seconds

      Examples:
        | when                      | key            | task                                                                                     |
        | in a menu                 | open-menu      | Open the radio's deepest menu, and leave it there.                                       |
        | with the microphone keyed | key-microphone | Key the microphone on a working channel, and keep it so until the alert has been sent.   |

    @req:M.493-A3.3.1-always @edition-14
    Scenario: The button works during a received alert
      When another ship's alert is sent to it
      And a distress alert is sent
      Then a distress alert is received within 90 seconds

  Rule: A busy channel

    @req:M.493-A4.3.1.8 @edition-14
    Scenario: An alert does not wait long for a busy channel
      Then an alert does not wait long for a busy channel

    @req:M.493-A4.3.1.8 @edition-14
    Scenario: Another call waits until the channel is clear
      Given it is tuned to its calling channel, if it can be
      Then a test call waits for a clear channel

  Rule: Acknowledgement on MF/HF

    @req:M.493-A4.3.2.4.6 @edition-14 @hf
    Scenario: An acknowledgement counts on any band
      Then an acknowledgement on any of its bands ends the alert

  Rule: Before it is acknowledged

    Background:
      When a distress alert is sent
      Then a distress alert is received within 90 seconds

    @req:M.493-A4.3.1.7 @edition-14
    Scenario: A damaged acknowledgement does not end the alert
      When the coast station acknowledges another ship
      Given a distress alert is received within 6 minutes
      When the coast station acknowledges it with a damaged identity
      Then a distress alert is received within 6 minutes

    @req:M.493-A4.3.1.9 @edition-14 @endurance
    Scenario: An unanswered alert does not time out
      Then the attempt goes on being repeated in time for 1 hour

    @req:M.493-A4.3.2.4.3 @edition-14
    Scenario: The alert can be sent again and paused, but not ended
      When the operator does "resend-alert": Have the radio send the alert again now.
      Then a distress alert is received within 90 seconds
      When the operator does "pause-alert": Pause the countdown to the next alert.
      And the rig listens afresh
      Then nothing is transmitted on its calling channel for 6 minutes
      When the operator does "resume-alert": Let the countdown go on.
      Then a distress alert is received within 6 minutes
      And the operator confirms "cannot-end-alert": Does it offer to cancel the alert, but no way to end it without a cancel?

    @req:M.493-A4.3.2.4.4 @edition-14 @self-cancel
    Scenario: Cancelling warns first, and can be backed out of
      When the operator does "back-out-of-cancel": Begin to cancel the alert, and back out at the warning.
      Then a distress alert is received within 6 minutes
      When the alert is cancelled
      Given a self-cancel that mirrors the alert is received within 90 seconds
      Then the operator confirms "cancel-guided": Did it warn first, let any call under way finish, and show the words to speak? Can the procedure not be left with a band undone?
