@epirb
Feature: Spray

  Scenario: Splashes do not start a beacon in its bracket
    Given the beacon is armed in its bracket
    When it is splashed 5 times
    Then nothing is transmitted on 406 MHz for 3 minutes
    When it is lifted out and kept dry
    And it is put in water
    Then a distress burst is received within 2 minutes
