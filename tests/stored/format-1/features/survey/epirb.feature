@epirb
Feature: The annual test of an EPIRB
  It follows IMO MSC.1/Circ.1040, and uses nothing but self-tests.

  @req:MSC.514-stowage
  Scenario: Siting
    Then the operator confirms "epirb-sited": Is the EPIRB sited and mounted so that it will float free?

  @req:MSC.471-A.2.3.10
  Scenario: Lanyard
    Then the operator confirms "epirb-lanyard": Is its lanyard sound, neatly stowed, and tied to neither ship nor bracket?

  Scenario: Condition
    Then the operator confirms "epirb-undamaged": Is it free of visible damage?

  @req:MSC.514-registration
  Scenario: Registration
    Then the operator confirms "epirb-registered": Is it registered to this ship?

  @req:MSC.471-A.5.2.2
  Scenario: Battery date
    Then the date "epirb-battery-expiry" has not passed: When does its battery expire?

  Scenario: Hydrostatic release
    Then the date "epirb-release-expiry" has not passed: When does its hydrostatic release expire?

  Scenario: Shore maintenance
    Then the date "epirb-maintained" is within the last 5 years: When was it last maintained ashore, or else first put in service?

  @req:MSC.471-A.5.2.1
  Scenario: Instructions
    Then the operator confirms "epirb-instructions": Are its operating instructions there, with pictures at the beacon?

  @req:MSC.471-A.5.2.3 @req:MSC.514-identity @req:MSC.514-test-mode
  Scenario: Self-test, emissions and identity
    Given the beacon is armed in its bracket
    Then its self-test is heard on every band
    And it is coded as an EPIRB
    And it sends the identities on its label
    And its identity is the ship's
    And the operator confirms "epirb-self-test-passed": Did the beacon show that its self-test passed?
    And the operator confirms "epirb-stowed": Is it back in its bracket?
    And no alert is transmitted on 406 MHz for 70 seconds
