@dsc
Feature: What a radio's calls hold

  Background:
    Given the radio is on and ready

  @req:M.493-A1.11.4 @hf @edition-16
  Scenario: Each call of a multi-frequency attempt has its expansion
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    When a distress alert is sent
    Then a distress attempt is received within 1 minute
    And the alert has its expansion on every band

  @req:M.493-A1-4.2 @self-cancel @edition-16
  Scenario: A self-cancel has the alert's expansion
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    And the alert shows that its NMEA input works
    When the alert is cancelled
    Then a self-cancel that mirrors the alert is received within 90 seconds

  @req:M.493-A1.3.4 @mf-hf-only @self-cancel
  Scenario: Each kind of call has its dot pattern
    Given it is tuned to its calling channel, if it can be
    And its automatic answers are on
    When it sends a test call
    Given a test call is received within 30 seconds
    When the coast station sends it a test call
    Given it answers the test call within 30 seconds
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    When the alert is cancelled
    Given a self-cancel that mirrors the alert is received within 90 seconds
    Then every call has had its dot pattern

  @req:M.493-A1.5.2
  Scenario: The identity ends in a zero
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    And the tenth digit of its identity is 0

  @req:M.493-A1.8.1.2 @endurance @self-cancel
  Scenario: A position is kept for nearly 23.5 hours
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    And the alert shows that its NMEA input works
    When the alert is cancelled
    Given a self-cancel that mirrors the alert is received within 90 seconds
    When its position feed stops
    Given nothing is transmitted on its calling channel until the position is 23.48 hours old
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    And the alert still carries the position "50 30.1234 N 001 15.5678 W"

  @req:M.493-A1.12.7-valid
  Scenario: Only valid sentences update the position
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    When it is fed only invalid sentences for 10 seconds
    And a distress alert is sent
    Then a distress alert is received within 90 seconds
    And the alert still carries the position "50 30.1234 N 001 15.5678 W"

  @req:M.493-A1.12.7-reminder
  Scenario: A radio with no position says so
    Then the operator confirms "no-position-reminder": With any GNSS antenna of its own removed, does the radio show and sound a reminder that it has no position, which stays on the display?
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    Then the operator confirms "reminder-cleared": Has the reminder gone, and does the display show where the position comes from?

  @req:M.493-A1.12.4
  Scenario: A radio with no MMSI sends nothing
    Given it is tuned to its calling channel, if it can be
    When it sends a test call
    Given a test call is received within 30 seconds
    Then the operator confirms "mmsi-fixed": Does the radio show its MMSI as it starts, and is a user unable to change it?
    When the operator does "erase-mmsi": Put a set of this model that has no MMSI in its place, and switch that on.
    And it sends a test call
    And a distress alert is sent
    Then nothing is transmitted on its calling channel for 90 seconds
    And the operator confirms "no-mmsi-warning": Does it warn that it has no MMSI? Put the first set back afterwards.

  @req:M.493-A1.15 @edition-14 @class-d-e-h
  Scenario: An alert turns on the answers to position requests
    Given it is fed the position "50 30.1234 N 001 15.5678 W"
    And it has started no alert by itself
    When the operator does "refuse-position-requests": Turn off the automatic answers to position requests, and answer none by hand.
    And the coast station asks for its position
    Then it does not give its position for 30 seconds
    When a distress alert is sent
    Then a distress alert is received within 90 seconds
    When the coast station acknowledges it
    And the coast station asks for its position
    Then it gives its position within 40 seconds

  @req:M.493-A3.5.3 @edition-14 @class-a
  Scenario: A relay for someone else has safe defaults
    Given it is tuned to its calling channel, if it can be
    When the operator does "send-blank-relay": Send a distress relay for another ship on the calling channel, entering only the address that it insists on.
    Then a relay with the default contents is received within 1 minute

  @req:M.493-A3.5.3 @edition-14 @class-d-e
  Scenario: A radio of class D or E cannot relay or acknowledge
    When another ship's alert is sent to it
    Then the operator confirms "cannot-relay": Does the radio offer no way to send a distress relay or a distress acknowledgement?
