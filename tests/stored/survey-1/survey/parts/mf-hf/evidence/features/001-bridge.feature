@full
Feature: The survey of AIS and NAVTEX
  The rig only listens to the AIS. To a NAVTEX receiver it sends only serial 00, marked TEST, on a cable.

  @ais-class-a
  Scenario: Installation
    Then the operator confirms these items of the form:
      | items       | key             | question |
      | 1.1 1.2     | ais-approved    | Is the AIS of an approved type, with its certificate aboard? |
      | 1.3 1.4     | ais-papers      | Are its initial configuration report and its drawings aboard? |
      | 1.5 1.6 1.7 | ais-supplies    | Does it work from the main and emergency supplies, with any battery large enough? |
      | 1.8         | ais-plug-sited  | Is the pilot plug near the pilot's place? |
      | 1.9         | ais-pilot-power | Is there 120 V AC beside it, or is that "not fitted" and not required? |

  @ais-class-a @req:Circ.1252-air
  Scenario: Data, transmitter and pilot plug
    Given the unit is ready
    Then its AIS on the air is the ship's, and in limits
    And its pilot plug, if connected, gives the ship's data, and no alarm
    And the operator confirms the rest of what its AIS sent

  @ais-class-a @req:Circ.1252-power
  Scenario: Power
    Given the unit is ready
    Then its AIS power is in limits, if the receiver is calibrated

  @ais-class-a
  Scenario: Exchanges with other stations
    Then the operator confirms these items of the form:
      | items   | key               | question |
      | 3.8 4.4 | ais-optional-data | Are heel, pitch, roll and the route plan right, or "not fitted"? |
      | 4.5 5.5 | ais-messages      | Does it send and receive a short message? |
      | 5.3     | ais-channel-70    | Does it answer a poll on channel 70, or is that "not fitted"? |
      | 5.6 6.2 | ais-seen          | Does it show another station, and does that station or a VTS confirm that it sees the ship? |
      | 6.3     | ais-polled        | Does it answer a poll from the shore, or is a station to send one "not fitted" here? |
      | 7       | ais-interference  | Does it leave the other equipment free of interference? |

  @navtex
  Scenario: Recent messages and self-test
    Then the operator confirms "navtex-recent": Does the NAVTEX receiver hold recent messages, from the right stations?
    And the operator confirms "navtex-self-test": Does it pass its own self-test?

  @navtex @cabled @req:MSC.508-4.1 @req:MSC.508-7
  Scenario: Test messages and alarm
    Given the unit is ready
    And it shows a NAVTEX test message
    Then it shows a NAVTEX message whole from each channel
    Given the bridge expects a NAVTEX alarm
    Then a search and rescue message raises its alarm
