@epirb
Feature: Starting and stopping an EPIRB
  A beacon must start when the ship sinks or a person means it to, and at no other time.
  Each silence is longer than the wait for a first burst, and the same scenario then hears the beacon.

  Background:
    Given the beacon is armed in its bracket

  Rule: Floating free starts it

    @req:MSC.471-A.2.3.1
    Scenario: Water does not start the beacon in its bracket
      When it is drenched in its bracket
      Then nothing is transmitted on 406 MHz for 3 minutes
      When it floats free
      Then a distress burst is received within 2 minutes

    @req:MSC.471-A.2.3.3
    Scenario: The beacon starts once it floats free
      When it floats free
      Then a distress burst is received within 2 minutes

    @req:MSC.471-A.3.4
    Scenario: Lifting the beacon from its bracket does not start it
      When it is lifted out and kept dry
      Then nothing is transmitted on 406 MHz for 3 minutes
      When it is put in water
      Then a distress burst is received within 2 minutes

  Rule: A person can start and stop it

    @req:MSC.471-A.2.3.4
    Scenario: The beacon can be switched on and off by hand
      When it is switched on by hand
      Then a distress burst is received within 2 minutes
      And it is heard on every band within 5 minutes
      When it is switched off by hand
      Then nothing is transmitted on any band for 130 seconds

    @req:MSC.471-A.3.1
    Scenario: No control but the activator starts an alert
      When its self-test is started
      Then no alert is transmitted on 406 MHz for 2 minutes
      When the switch cover is opened
      Then no alert is transmitted on 406 MHz for 2 minutes
      When it is switched on by hand
      Then a distress burst is received within 2 minutes

    @req:MSC.471-A.3.3
    Scenario: A manual alert takes two independent actions
      When the switch cover is opened
      Then nothing is transmitted on 406 MHz for 3 minutes
      When the switch cover is closed
      And the activator is worked with its cover shut
      Then nothing is transmitted on 406 MHz for 3 minutes
      When it is switched off by hand
      And it is switched on by hand
      Then a distress burst is received within 2 minutes

  Rule: It can be tested without raising an alert

    @req:MSC.471-A.2.3.8
    Scenario: A self-test sends one self-test burst
      When its self-test is started
      Then exactly one self-test burst is sent, and nothing more for 70 seconds

    @req:MSC.471-A.2.3.8
    Scenario: A self-test control that is held still sends only one burst
      When its self-test control is held for 80 seconds
      Then exactly one self-test burst is sent, and nothing more for 70 seconds
