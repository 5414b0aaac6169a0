@epirb @plb @lab
Feature: A beacon on a lab's instruments
  These are modelled on C/S T.007 and IEC 61097-2 as recalled, and are not those procedures.

  Background:
    Given the beacon is ready

  @req:T.001-2.3.2-power @fgb @transmitter
  Scenario: Its power by sensor is in limits
    When it is activated
    Then its bursts' power by sensor meets its limits

  @req:IEC.61097-2-spurious @float-free @transmitter
  Scenario: Its harmonics and spurious emissions are in limits
    When it is activated
    Then the beacon's harmonics and spurious emissions meet their limits

  @req:T.007-battery @fgb
  Scenario: Its currents leave its battery its whole operating life
    Then its currents leave its battery enough life

  @req:T.007-period @fgb @listens
  Scenario: Its repetition period is spread over its whole range
    When it is activated
    Then its periods reach both ends of their range
    And the bursts keep their schedule
