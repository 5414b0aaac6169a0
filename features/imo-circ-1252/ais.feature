@ais-class-a
Feature: A ship's AIS
  The measured part of the annual test in IMO MSC.1/Circ.1252. The rig only listens.

  Background:
    Given the unit is ready

  @req:Circ.1252-air
  Scenario: It sends her particulars and position, often enough and on frequency
    Then its AIS on the air is the ship's, and in limits

  @req:Circ.1252-power
  Scenario: Its power is in limits on both channels
    Then its AIS power is in limits

  @req:Circ.1252-plug
  Scenario: Its pilot plug gives the same, with other ships and no alarm
    Then its pilot plug gives the ship's data, and no alarm
