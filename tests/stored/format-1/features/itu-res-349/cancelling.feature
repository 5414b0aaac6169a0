Feature: Cancelling a false alert

  Rule: A radio cancels by DSC and by voice, in each band that it used

    Background:
      Given the radio is on and ready
      And it is fed a position, if it can be
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      When the alert is cancelled by DSC and by voice

    @req:RES.349-1 @vhf-dsc
    Scenario: A VHF alert is cancelled on channels 70 and 16
      Then the cancel and the voice were heard in each VHF band of the alert
      And the operator confirms "cancel-words": Were the words ALL STATIONS three times, THIS IS, the ship's name three times, call sign, MMSI, and PLEASE CANCEL MY DISTRESS ALERT OF with the time in UTC?

    @req:RES.349-2 @mf-hf-dsc @mf
    Scenario: An MF alert is cancelled on 2187.5 and 2182 kHz
      Then the cancel and the voice were heard in each MF band of the alert
      And the operator confirms "cancel-words": Were the words ALL STATIONS three times, THIS IS, the ship's name three times, call sign, MMSI, and PLEASE CANCEL MY DISTRESS ALERT OF with the time in UTC?

    @req:RES.349-3 @mf-hf-dsc @hf
    Scenario: An HF alert is cancelled in every band
      Then the cancel and the voice were heard in each HF band of the alert
      And the operator confirms "cancel-words": Were the words ALL STATIONS three times, THIS IS, the ship's name three times, call sign, MMSI, and PLEASE CANCEL MY DISTRESS ALERT OF with the time in UTC?

  Rule: Other equipment is stopped, and the rescue centre is told

    @req:RES.349-4 @mf-hf-dsc
    Scenario: A ship earth station can cancel by message
      Then the operator confirms "earth-station-cancel": Can the ship earth station send the rescue centre a distress-priority message with the ship's name, call sign and station identity?

    @req:RES.349-5 @epirb
    Scenario: An EPIRB can be stopped at once
      Given the beacon is armed in its bracket
      When it is switched on by hand
      Then a distress burst is received within 2 minutes
      When it is switched off by hand
      Then nothing is transmitted on 406 MHz for 130 seconds

    @req:RES.349-5 @epirb
    Scenario: Its homer stops at once too
      Given the beacon is armed in its bracket
      When it is switched on by hand
      Then a homing signal is heard within 6 minutes
      When it is switched off by hand
      Then nothing is transmitted on 121.5 MHz for 15 seconds
