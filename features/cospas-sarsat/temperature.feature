@epirb @plb @called-up-by:MSC.471-B.1
Feature: Temperature under C/S T.001 and T.018
  The rig drives the chamber if it can, and otherwise an operator works it. The rig file gives the beacon's temperature class.

  Background:
    Given the beacon is ready

  @req:T.001-4.2.1 @fgb
  Scenario Outline: The whole signal is in limits at the <end> end of its class
    Given the beacon is soaked at the <end> end of its class
    When it is activated
    And 38 distress bursts have been received
    Then the signal of every burst meets its limits
    And the first burst comes when it should
    And the bursts keep their schedule
    And its frequency is stable

    Examples:
      | end  |
      | cold |
      | hot  |

  @req:T.001-4.5.1 @float-free @fgb @endurance
  Scenario: The battery lasts 48 hours in the cold
    Given the beacon is soaked at the cold end of its class
    When it is activated
    Then the whole beacon works for 48 hours

  Rule: A ramp between the ends of its class

    Background:
      Given the beacon is soaked for the ramp
      When it is activated

    @req:T.001-4.2.2 @fgb @endurance
    Scenario: A first-generation signal stays in limits through the ramp
      Then every burst meets its limits through the ramp
      And its frequency is stable throughout, for a changing temperature

    @req:T.018-4.2.2 @sgb @endurance
    Scenario: A second-generation signal stays in limits through the ramp
      Then every burst meets its limits through the ramp

  Rule: A sudden step of temperature

    @req:T.001-4.2.3 @fgb @endurance
    Scenario: A first-generation signal is in limits from 15 minutes after a step
      When the beacon is given a step of temperature
      And it is activated
      Then after 15 minutes every burst meets its limits for 2 hours
      And its frequency is stable throughout, for a changing temperature

    @req:T.018-4.2.3 @sgb @endurance
    Scenario: A second-generation signal is in limits from 5 seconds after a step
      When the beacon is given a step of temperature
      And it is activated
      Then after 5 seconds every burst meets its limits for 2 hours
