@epirb @ais-sart @msc471-only
Feature: The AIS transmitter of an EPIRB or a SART
  We have read ITU-R M.1371 only in others' accounts of it, and the report marks each of these limits so.

  Background:
    Given the unit is ready
    When it is activated

  @req:M.1371-emission
  Scenario: The AIS mask and ramps are in limits
    Then the AIS mask and ramps meet their limits

  @req:M.1371-emission
  Scenario: The AIS power is in limits
    Then AIS messages are heard on both channels within 6 minutes
    When the rig listens on AIS for 3 minutes
    Then the AIS power meets its limit

  @req:M.1371-cycle
  Scenario: AIS keeps its cycle of eight bursts
    Then AIS messages are heard on both channels within 6 minutes
    When the rig listens on AIS for 12 minutes
    Then AIS keeps its cycle of eight bursts
