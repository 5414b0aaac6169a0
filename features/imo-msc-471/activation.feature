@epirb
Feature: Starting and stopping an EPIRB
  A beacon must start when the ship sinks or a person means it to, and at no other time.
  Each silence is longer than the wait for a first burst, and the same scenario then hears the beacon.
  With one receiver, 406 MHz decides whether it started, and the report names the bands that were not watched.

  Background:
    Given the beacon is armed in its bracket

  Rule: Floating free starts it

    @req:MSC.471-A.2.3.1
    Scenario: Water does not start the beacon in its bracket
      When it is drenched in its bracket
      Then it stays off for 3 minutes
      When it floats free
      Given it starts within 2 minutes

    @req:MSC.471-A.2.3.3
    Scenario: The beacon starts once it floats free
      Given nothing is transmitted on 406 MHz for 2 minutes
      When it floats free
      Then a distress burst is received within 2 minutes

    @req:MSC.471-A.3.4
    Scenario: Lifting the beacon from its bracket does not start it
      When it is lifted out and kept dry
      Then it stays off for 3 minutes
      When it is put in water
      Given it starts within 2 minutes

  Rule: A person can start and stop it

    @req:MSC.471-A.2.3.4
    Scenario: The beacon can be switched on and off by hand
      Then it can be stopped at once on every band after a start by hand

    @req:MSC.471-A.2.3.4
    Scenario: The beacon can be switched off after water has started it
      Then it can be stopped at once on every band after a start by water

    @req:MSC.471-A.2.6.1-remote @remote-activation
    Scenario: A remote control starts the beacon in its bracket
      Given nothing is transmitted on 406 MHz for 2 minutes
      When it is started from its remote control
      Then a distress burst is received within 2 minutes

    @req:MSC.471-A.3.1
    Scenario: No control but the activator starts an alert
      When its self-test is started
      Then no alert is transmitted on 406 MHz for 2 minutes
      When the switch cover is opened
      Then it stays off for 2 minutes
      When it is switched on by hand
      Given it starts within 2 minutes

    @req:MSC.471-A.3.3
    Scenario: A manual alert takes two independent actions
      When the switch cover is opened
      Then it stays off for 3 minutes
      When the switch cover is closed
      And the activator is worked with its cover shut
      Then it stays off for 3 minutes
      When it is switched off by hand
      And it is switched on by hand
      Given it starts within 2 minutes

  Rule: It can be tested without raising an alert

    @req:MSC.471-A.2.3.8
    Scenario: A self-test sends one self-test burst
      When its self-test is started
      Then exactly one self-test burst is sent, and nothing more for 70 seconds

    @req:MSC.471-A.2.3.8
    Scenario: A self-test control that is held still sends only one burst
      When its self-test control is held for 80 seconds
      Then at most one self-test burst is sent, and nothing more for 70 seconds
      When its self-test is started
      Then a self-test burst is received
