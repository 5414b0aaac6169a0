Feature: Distress traffic and locating devices

  @req:IAMSAR-no-relay @dsc
  Scenario: A received alert is neither relayed nor acknowledged by itself
    Given the radio is on and ready
    And it has started no alert by itself
    When the coast station tries a test call
    And another ship's alert is sent to it
    Then the call is known to have reached it
    And no alert is transmitted on its calling channel for 6 minutes
    And the rig can hear the radio

  @req:IAMSAR-no-relay @mf-hf-dsc
  Scenario: A received alert is not relayed on another band
    Given the radio is on and ready
    And it has started no alert by itself
    When the coast station tries a test call
    And another ship's alert is sent to it
    Then the call is known to have reached it
    And no alert is transmitted on its DSC channels for 6 minutes
    When a distress alert is sent
    Then a distress attempt is received within 1 minute

  @req:IAMSAR-nature @dsc
  Scenario: Every nature of distress can be sent
    Given the radio is on and ready
    And it has started no alert by itself
    Then it can send each of these natures of distress:
      | fire or explosion   |
      | flooding            |
      | collision           |
      | grounding           |
      | listing             |
      | sinking             |
      | disabled and adrift |
      | undesignated        |
      | abandoning ship     |
      | piracy              |
      | man overboard       |

  @req:IAMSAR-ais-sart @ais-sart
  Scenario: An active AIS-SART sends its identity, position and text
    Given the SART is ready
    When it is switched on by hand
    Then AIS sends a current position within 15 minutes
    When the rig listens on AIS for 9 minutes
    Then every AIS message meets its limits
    And its AIS identity and status are those of an active unit
    And AIS keeps its burst schedule
    And AIS sends the text "SART ACTIVE"

  @req:IAMSAR-ais-sart @req:MSC.514-test-mode @ais-sart
  Scenario: An AIS-SART's test is marked as a test
    Given the SART is ready
    When its self-test is started
    Then its AIS messages are marked as a test
    And AIS sends the text "SART TEST"

  @req:IAMSAR-radar-sart @ais-sart @aboard
  Scenario: A radar SART answers a radar
    Then the operator confirms "radar-sart", if fitted: In its test mode, does the 9 GHz SART show as rings or a line of dots on an X-band radar?
