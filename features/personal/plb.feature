@plb
Feature: A personal locator beacon
  Its 406 MHz signal has the scenarios of C/S T.001 and T.018. These are the ones that only a PLB has.

  Background:
    Given the beacon is ready

  Rule: It says who it is

    @req:PLB-coding @listens
    Scenario: Every message is coded as a PLB's
      When it is activated
      And 3 distress bursts have been received
      Then it is coded as a PLB
      And every burst has had the same identity

    @req:PLB-coding
    Scenario: The label gives the identity, which survives the loss of power
      When its self-test is started
      Given a self-test burst is received
      When its supply is interrupted for 1 minute
      And its self-test is started
      Given a self-test burst is received
      Then every burst has had the same identity
      And it sends the identities on its label

  Rule: It starts only when a person means it to

    @req:PLB-start-stop
    Scenario: The PLB can be switched on and off by hand
      Then it can be stopped at once on every band after a start by hand

    @req:PLB-two-actions
    Scenario: A PLB's alert takes two independent actions
      When the switch cover is opened
      Then it stays off for 3 minutes
      When the switch cover is closed
      And the activator is worked with its cover shut
      Then it stays off for 3 minutes
      When it is switched off by hand
      And it is switched on by hand
      Given it starts within 2 minutes

    @req:PLB-self-test
    Scenario: A PLB's self-test sends one self-test burst
      When its self-test is started
      Then exactly one self-test burst is sent, and nothing more for 70 seconds
      And the signal of a self-test burst meets its limits

    @req:PLB-self-test
    Scenario: A PLB's self-test control that is held still sends only one burst
      When its self-test control is held for 80 seconds
      Then at most one self-test burst is sent, and nothing more for 70 seconds
      When its self-test is started
      Then a self-test burst is received

  Rule: Its homer

    Background:
      When it is activated
      And 1 distress bursts have been received

    @req:PLB-homer @has-homer @listens
    Scenario: The PLB's homer is declared and in limits
      When the rig listens on 121.5 MHz for 1 second
      Then a homing signal is heard within 6 minutes
      When the rig listens on 121.5 MHz for 4 minutes
      Then the homer's modulation meets its limits
      When the rig listens afresh
      And 1 distress bursts have been received
      Then its message declares a homer

    @req:PLB-homer @has-homer @listens
    Scenario: The PLB's homer gives way to the 406 MHz burst
      Given a homing signal is heard within 6 minutes
      When the rig listens on 406 MHz and 121.5 MHz for 2 minutes
      Then the homer pauses for each 406 MHz burst

  Rule: Its homer in the USA

    Background:
      When it is activated
      And its first burst has been received, with a receiver ready for its homer

    @req:PLB-morse @for-usa @listens
    Scenario: The homer sends the Morse letter P
      When the rig listens on 121.5 MHz for 1 second
      Then a homing signal is heard within 6 minutes
      When the rig listens on 121.5 MHz for 4 minutes
      Then the homer sends the Morse letter P

    @req:PLB-unbroken @for-usa @listens
    Scenario: The homer pauses only for 406 MHz
      When the rig listens on 121.5 MHz for 1 second
      Then a homing signal is heard within 6 minutes
      When the rig listens on 121.5 MHz for 4 minutes
      Then the homer is unbroken but for 406 MHz

  Rule: A second-generation homer waits for the first bursts

    @req:PLB-homer @has-homer @sgb @listens
    Scenario: The PLB's homer starts when it should
      When it is activated
      And the rig listens on 121.5 MHz for 310 seconds
      Then its locating signals start when they should

  @endurance
  Rule: It works for a day

    @req:PLB-life @fgb
    Scenario: The battery runs the PLB for 24 hours
      When it is activated
      Then the whole beacon works for 24 hours

    @req:PLB-life @req:T.018-2.2.1-late @req:T.018-2.4.2 @sgb
    Scenario: The battery runs a second-generation PLB for 24 hours
      When it is activated
      Then the whole beacon works for 24 hours

    @req:PLB-life-cold
    Scenario: The battery lasts 24 hours in the cold
      Given the beacon is soaked at the cold end of its class
      When it is activated
      Then the whole beacon works for 24 hours
