@navtex
Feature: A NAVTEX receiver
  The signal source feeds its antenna socket, as station X. Its NRX sentences, or else an operator, say what it showed.

  Background:
    Given the unit is ready
    And it shows a NAVTEX test message

  @req:MSC.508-4.1
  Scenario: It receives 518, 490 and 4209.5 kHz
    Given it shows serial 00 every time
    Then it shows a NAVTEX message whole from each channel

  @req:MSC.508-7
  Scenario: Subject D raises its alarm
    Then a search and rescue message raises its alarm

  @req:M.540-6
  Scenario: Serial 00 is always shown
    Then it shows serial 00 every time

  @req:M.540-4
  Scenario: A repeat is not shown
    Then it shows a numbered message only once

  @req:MSC.508-3
  Scenario: Warnings cannot be rejected
    Then its warnings cannot be turned off, but its forecasts can

  @req:MSC.508-5.7
  Scenario: A mutilated character is an asterisk
    Then it shows an asterisk for each mutilated character, and no other

  @req:M.625-4.3
  Scenario: One good copy of a character is enough
    Given it shows serial 00 every time
    Then it takes each character from whichever copy is good

  @req:MSC.508-6.2.3
  Scenario: A poor copy does not hide a good one
    Then it remembers only a message that it received well
    And it does not show a message that is half mutilated

  @req:M.540-3
  Scenario: A mutilated identity is not shown
    Then it does not show a message whose identity is mutilated

  @req:MSC.508-4.1.2
  Scenario: It is sensitive enough
    Then it has few errors at -107 dBm

  @req:MSC.508-6.2.2 @endurance
  Scenario: It forgets an identity in time
    Then it forgets an identity after 60 to 72 hours
