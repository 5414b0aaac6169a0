Feature: Avoiding false distress alerts
  No clause that we have read speaks of supply interruptions or of junk on the NMEA input. Those are our own checks.

  @dsc
  Rule: A radio sends an alert only when a person means it to

    Background:
      Given the radio is on and ready

    @req:MSC.514-two-actions
    Scenario: A DSC alert takes two independent actions
      When the distress cover is opened
      Then nothing is transmitted on its DSC channels for 15 seconds
      When the distress cover is closed
      And the distress button is pressed with its cover shut
      Then nothing is transmitted on its DSC channels for 15 seconds
      When the distress cover is opened
      And the distress button is held for 8 seconds
      Then a distress attempt is received within 1 minute

    @req:MSC.514-hold
    Scenario: The distress button must be held for 3 seconds
      Given the distress button can be reached
      Then the shortest hold that sends an alert is long enough

    @req:MSC.514-hold
    Scenario: Short presses in a row, and a button that is down at power-up, send nothing
      Given the distress button can be reached
      When the distress button is held for 2.8 seconds, 3 times in a row
      Then nothing is transmitted on its DSC channels for 15 seconds
      When power arrives with the distress button down, which is let go 2 seconds later
      Then nothing is transmitted on its DSC channels for 15 seconds
      When the distress button is held for 8 seconds
      Then a distress attempt is received within 1 minute

    @req:MSC.514-power
    Scenario: Switching on and supply interruptions start no DSC alert
      Then nothing is transmitted on its DSC channels for 20 seconds
      When its supply is interrupted for 0.1 seconds
      And its supply is interrupted for 1 second
      And its supply is interrupted for 10 seconds
      Then nothing is transmitted on its DSC channels for 20 seconds
      When a distress alert is sent
      Then a distress attempt is received within 1 minute

    @req:MSC.514-power
    Scenario: Junk on the NMEA input starts no alert
      When it is fed corrupt sentences for 30 seconds
      Then nothing is transmitted on its DSC channels for 15 seconds
      Given it is fed a position, if it can be
      When a distress alert is sent
      Then a distress attempt is received within 1 minute
      And the alert shows that its NMEA input works

    @req:MSC.514-test-mode @mf-hf-only
    Scenario: A test call starts no alert on another band
      Given it is tuned to its calling channel, if it can be
      And it has started no alert by itself
      When it sends a test call
      Then no alert is transmitted on its DSC channels for 60 seconds
      When a distress alert is sent
      Then a distress attempt is received within 1 minute

    @req:MSC.514-test-mode
    Scenario: A test call is no alert
      Given it is tuned to its calling channel, if it can be
      And it has started no alert by itself
      When it sends a test call
      Then no alert is transmitted on its calling channel for 30 seconds
      Given a test call is received within 30 seconds

    @req:MSC.514-built-in-test
    Scenario: A radio's internal test sends nothing
      Given it has started no alert by itself
      When the operator does "built-in-test": Run the radio's built-in test that does not transmit.
      Then no alert is transmitted on its DSC channels for 30 seconds
      When a distress alert is sent
      Then a distress attempt is received within 1 minute

    @req:MSC.514-identity
    Scenario: The radio sends the ship's MMSI
      When a distress alert is sent
      Then a distress alert is received within 90 seconds
      And its identity is the ship's

  @epirb
  Rule: A beacon sends an alert only when it should

    Background:
      Given the beacon is armed in its bracket

    @req:MSC.514-power
    Scenario: Power and supply interruptions do not start the beacon
      Then it stays off for 2 minutes
      When its supply is interrupted for 0.1 seconds
      And its supply is interrupted for 1 second
      And its supply is interrupted for 10 seconds
      Then it stays off for 3 minutes
      When it is activated
      Given it starts within 2 minutes

    @req:MSC.514-test-mode
    Scenario: A beacon's self-test is no alert
      When its self-test is started
      Then no alert is transmitted on 406 MHz for 70 seconds

    @req:MSC.514-test-mode @msc471-only
    Scenario: A beacon's self-test has the AIS test status
      When its self-test is started
      Then its AIS messages are marked as a test

    @req:MSC.514-identity
    Scenario: The beacon is coded for the ship
      When its self-test is started
      Given a self-test burst is received
      Then its identity is the ship's
