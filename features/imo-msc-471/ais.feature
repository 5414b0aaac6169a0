@epirb @msc471-only
Feature: The AIS locating signal

  Background:
    Given the beacon is armed in its bracket
    When it is activated

  @req:MSC.471-A.2.3.16 @listens
  Scenario: The beacon has an AIS locating signal
    Given a distress burst is received within 2 minutes
    When the rig listens on AIS for 5 seconds
    Then AIS messages are heard on both channels within 5 minutes

  @req:MSC.471-B.5.1 @listens
  Scenario: The AIS signal follows ITU-R M.1371
    When the rig listens on AIS for 11 minutes
    Then every AIS message meets its limits
    And its AIS identity and status are those of an active unit
    And AIS keeps its burst schedule

  @req:MSC.471-B.5.2 @listens
  Scenario: AIS follows the first 406 MHz burst and keeps clear of the rest
    When the rig listens on 406 MHz and AIS for 10 minutes
    Then AIS follows the first 406 MHz burst and never overlaps one

  @req:MSC.471-B.5.3 @listens
  Scenario: AIS leaves the homer its duty cycle
    Given a homing signal is heard within 6 minutes
    When the rig listens on 121.5 MHz and AIS for 4 minutes
    Then the homer keeps its duty cycle during AIS bursts

  @req:MSC.471-B.5.4 @listens
  Scenario: AIS gives the hex ID in turn with the alert's text
    Given a distress burst is received within 2 minutes
    When the rig listens on AIS for 10 minutes
    Then AIS sends the text "EPIRB ACTIVE"
    And AIS sends the beacon's hex ID
