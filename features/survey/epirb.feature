@epirb
Feature: The annual test of an EPIRB
  The numbers are those of IMO MSC.1/Circ.1040/Rev.2, second-hand. It uses nothing but self-tests.
  A survey leaves out either what is @brief or what is @full.

  @req:MSC.514-stowage
  Scenario: Siting (4.1)
    Then the operator confirms "epirb-sited": Is the EPIRB sited and mounted so that it will float free?

  Scenario: Condition (4.2)
    Then the operator confirms "epirb-undamaged": Are it and its bracket free of visible damage?

  @full @req:MSC.471-A.5.2.3 @req:MSC.514-identity @req:MSC.514-test-mode
  Scenario: Self-test, emissions and identity (4.3, 4.5, 4.6, 4.10 to 4.12, 4.14)
    Given the receiver is shown to hear
    And the beacon is armed in its bracket
    Then its self-test is heard on every band, stopping at the first that is not
    And it is coded as an EPIRB
    And it sends the identities on its label
    And its identity is the ship's
    And what can be measured of its self-test is in limits
    And the operator confirms "epirb-self-test-passed": Did the beacon show that its self-test passed?
    And the operator confirms "epirb-stowed": Is it back in its bracket?
    And no alert is transmitted on 406 MHz for 70 seconds

  @brief @req:MSC.471-A.5.2.3 @req:MSC.514-identity @req:MSC.514-test-mode
  Scenario: Self-test, emissions and identity
    Given the beacon is armed in its bracket
    Then its self-test is heard on every band, stopping at the first that is not
    And it is coded as an EPIRB
    And it sends the identities on its label
    And its identity is the ship's
    And nothing in its self-test is shown to be out of limits
    And the operator confirms "epirb-self-test-passed": Did the beacon show that its self-test passed?
    And the operator confirms "epirb-stowed": Is it back in its bracket?
    And no alert is transmitted on 406 MHz for 70 seconds

  @full
  Scenario: GNSS self-test (4.3)
    Then the operator confirms "epirb-gnss-self-test", if fitted: Does its GNSS self-test, run as its maker allows, get a fix?

  @full
  Scenario: Marking (4.4)
    Then the operator confirms "epirb-marked": Are its hex ID, and any AIS identity, clearly marked on the outside?

  @req:MSC.514-registration
  Scenario: Registration (4.7)
    Then the operator confirms "epirb-registered": Is it registered to this ship?

  @req:MSC.471-A.5.2.2
  Scenario: Battery date (4.8)
    Then the date "epirb-battery-expiry" has not passed: When does its battery expire?

  Scenario: Hydrostatic release (4.9)
    Then the date "epirb-release-expiry" has not passed: When does its hydrostatic release expire?

  Scenario: Shore maintenance (4.13)
    Then the date "epirb-maintained" is within the last 5 years: When was it last maintained ashore, or else first put in service?

  @req:MSC.471-A.2.3.10
  Scenario: Lanyard (4.15)
    Then the operator confirms "epirb-lanyard": Is its lanyard sound, neatly stowed, and tied to neither ship nor bracket?

  @full
  Scenario: Manual (4.16)
    Then the operator confirms "epirb-manual": Is its operating manual aboard?

  @req:MSC.471-A.5.2.1
  Scenario: Instructions (4.17)
    Then the operator confirms "epirb-instructions": Are its operating instructions there, with pictures at the beacon?
