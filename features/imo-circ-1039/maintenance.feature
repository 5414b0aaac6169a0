@epirb @maintenance
Feature: The shore maintenance of an EPIRB
  After IMO MSC.1/Circ.1039. The beacon keeps the ship's coding and is started, so it must be in a screened enclosure.
  The checklist of Rev.1 was not to hand: set this beside it, and beside the maker's.

  Background:
    Given the bench is screened
    And the beacon is armed in its bracket

  @req:Circ.1039
  Scenario: As received, its self-test is in limits and has its identities
    Then a self-test burst meets its limits
    And it is coded as an EPIRB
    And it sends the identities on its label

  @req:Circ.1039
  Scenario: A self-test control that is held sends only one burst
    When its self-test control is held for 80 seconds
    Then at most one self-test burst is sent, and nothing more for 70 seconds
    When its self-test is started
    Then a self-test burst is received

  @req:Circ.1039
  Scenario: Water starts it, and every part of it works
    Then it passes its performance check

  @req:Circ.1039 @gnss
  Scenario: It sends its true position
    When it floats free
    Then a burst carries a position within 11 minutes
    And that position is the true one

  @req:Circ.1039 @msc471-only
  Scenario: Its AIS is in limits, and gives its hex ID
    When it floats free
    Then a distress burst is received within 3 minutes
    When the rig listens on AIS for 10 minutes
    Then every AIS message meets its limits
    And AIS sends the beacon's hex ID

  @req:Circ.1039
  Scenario Outline: It can be stopped after a start by <means>
    Then it can be stopped at once on every band after a start by <means>

    Examples:
      | means |
      | hand  |
      | water |

  @req:Circ.1039
  Scenario: It is renewed, sealed and labelled
    Then the operator confirms "maintenance-inside": Inside, is it free of corrosion, damp and damage?
    And the operator confirms "maintenance-battery": Has its battery been renewed as its maker requires, with the maker's own parts?
    And the date "maintenance-battery-expiry" has not passed: When does the battery now in it expire?
    And the operator confirms "maintenance-sealed": With new seals, has it passed its maker's test for leaks?
    And the operator confirms "maintenance-bracket": Are its bracket, release, lanyard and light in order?
    And the operator confirms "maintenance-labels": Do its labels give its identities, its battery's date and the next maintenance?
    And a self-test burst meets its limits
