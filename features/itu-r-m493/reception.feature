@dsc
Feature: What a radio makes of the calls that it receives
  An intact call comes first, on which the rig measures its own source and learns how the radio reports calls.

  Background:
    Given the radio is on and ready
    And it has started no alert by itself
    And it is tuned to its calling channel, if it can be

  Rule: Damaged calls

    @req:M.493-A1.10.3
    Scenario: A call with a wrong check character is not answered
      Given its automatic answers are on
      When the coast station sends it a test call
      Given it answers the test call within 30 seconds
      When the coast station sends it a test call with a wrong check
      Then nothing is transmitted on its calling channel for 40 seconds

    @req:M.493-A1.4.2
    Scenario: An alert counts only if its format is read twice
      When another ship's alert is sent to it
      Given it takes that call in
      When the rig waits for 15 seconds
      And an alert is sent to it "with one format lost"
      Then it takes no notice of that call
      When an alert is sent to it "with an unassigned format"
      Then it takes no notice of that call

    @req:M.493-A1.1.6
    Scenario: One copy of each character is enough
      When another ship's alert is sent to it
      Given it takes that call in
      When the rig waits for 15 seconds
      And an alert is sent to it "with one copy of some characters lost"
      Then it takes that call in

  Rule: Distress traffic

    @req:M.493-A4.3.2.3.10 @edition-14
    Scenario: An attempt is read whichever of its calls have expansions
      When another ship's alert is sent to it
      Given it takes that call in
      When the rig waits for 15 seconds
      And an alert is sent to it "five times, with one expansion"
      Then it takes that call in
      When the rig waits for 15 seconds
      And an alert is sent to it "five times, with five expansions"
      Then it takes that call in

    @req:M.493-A4.3.2.3.11 @edition-14 @hf
    Scenario: The radio scans every band while it handles an alert
      When another ship's alert is sent to it
      Then it takes that call in
      And it takes in an alert on each of its other bands

    @req:M.493-A1.8.6
    Scenario: A self-cancel is shown as a cancel
      When another ship's alert is sent to it
      And the rig waits for 15 seconds
      And another ship's cancel is sent to it
      Then the operator confirms "shown-as-cancel": Does the radio show that the alert has been cancelled, rather than acknowledged?

    @req:M.493-A4.3.4 @edition-14 @class-a
    Scenario: The radio warns before it acknowledges or relays
      When another ship's alert is sent to it
      Then the operator confirms "warns-before-relay": Without sending any: does it warn before a distress acknowledgement, before a relay within 3 minutes of the alert, and before a relay that is not to one station?

  Rule: Alarms

    @req:M.493-A1.12.1.2
    Scenario: Each alarm has its sound
      When another ship's alert is sent to it
      Then the operator confirms "alarm-for-alert": Does the alarm take turns between 2200 and 1300 Hz every 250 ms, starting soft and growing? Silence it afterwards.
      When an acknowledgement of another ship's alert is sent to it
      Then the operator confirms "acknowledgement-sound": If an acknowledgement sounds the alarm, does it take turns between those tones every 500 ms? Silence it afterwards.
      When the coast station sends it an urgency call
      Then the operator confirms "alarm-for-urgency": Does the alarm sound 2200 Hz, on and off every 250 ms?

    @req:M.493-A1.12.1.4
    Scenario Outline: Only the first <call> sounds the alarm
      When another ship's <call> is sent to it
      And the rig waits for 15 seconds
      Then the operator confirms "alarm-for-first-<call>": Did the alarm sound? Silence it afterwards.
      When another ship's <call> is sent to it
      Then the operator confirms "no-alarm-for-second-<call>": Did the distress alarm stay quiet?

      Examples:
        | call  |
        | alert |
        | relay |

    @req:M.493-A1.12.1.6 @mf-hf-only
    Scenario: On MF/HF the alarm is for what is near, polar or at an unknown distance
      When the alert of ship 1 at "20 00.0 S 030 00.0 W" is sent to it
      And the rig waits for 15 seconds
      Then the operator confirms "alarm-for-unknown-range": With no position of its own, did it sound the alarm? Silence it afterwards.
      When an urgency call to the area about "20 00.0 S 030 00.0 W" is sent
      Then the operator confirms "alarm-for-any-area": With no position of its own, did it sound the alarm? Silence it afterwards.
      Given it is fed the position "50 30.0 N 001 15.0 W"
      When the alert of ship 2 at "42 30.0 N 001 15.0 W" is sent to it
      And the rig waits for 15 seconds
      Then the operator confirms "alarm-for-near": Did the alarm sound for this casualty, 480 miles away? Silence it afterwards.
      When the alert of ship 3 at "41 50.0 N 001 15.0 W" is sent to it
      And the rig waits for 15 seconds
      Then the operator confirms "no-alarm-for-far": Did the distress alarm stay quiet for this casualty, 520 miles away?
      When the alert of ship 4 at "72 00.0 N 010 00.0 E" is sent to it
      And the rig waits for 15 seconds
      Then the operator confirms "alarm-for-polar": Did the alarm sound for this casualty, beyond 70° north? Silence it afterwards.
      When an urgency call to the area about "50 30.0 N 001 15.0 W" is sent
      Then the operator confirms "alarm-for-own-area": Did the alarm sound for this area, which holds the ship? Silence it afterwards.
      When an urgency call to the area about "30 00.0 N 040 00.0 W" is sent
      Then the operator confirms "no-alarm-for-other-area": Did the alarm stay quiet for this area, which does not?

  Rule: Doing several things

    @req:M.493-A4.3.3.1 @edition-14
    Scenario: The radio holds seven procedures
      When 7 ships call it
      Given it takes that call in
      Then the operator confirms "seven-procedures": Does the radio hold all seven calls, each ready to be answered?

    @req:M.493-A1.12.2
    Scenario: A menu does not keep the radio from receiving for long
      When the coast station sends it an urgency call
      Given it takes that call in
      When the operator does "open-menu": Clear that call, open a menu in which the radio cannot receive, or else its deepest one, and leave it there.
      And the rig waits for 10.5 minutes
      And another ship's alert is sent to it
      Then it takes that call in
      And the operator confirms "channel-switching-off": Can automatic switching of the channel be turned off?
