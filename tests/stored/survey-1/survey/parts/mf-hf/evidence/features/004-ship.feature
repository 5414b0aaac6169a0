@ship
Feature: Equipment that the rig cannot hear

  @radar-sart @req:IAMSAR-radar-sart
  Scenario: Radar SART
    Then the operator confirms "radar-sart-answers": In its TEST position, does the radar SART show rings on the X-band radar?
    And the date "radar-sart-battery-expiry" has not passed: When does the radar SART's battery expire?

  @earth-station @req:RES.349-4
  Scenario: Ship earth station
    Then the operator confirms "earth-station-procedure": Without sending anything: can the crew show how to cancel a false alert, by a distress-priority message to the rescue centre with the ship's name, call sign and station identity?

  @full @reserve
  Scenario: Reserve supply
    Then the operator confirms "reserve-condition": Is the reserve battery well sited and in good condition?
    And the operator confirms "reserve-charger": Does its charger work, and can it recharge it within 10 hours?

  @full @reserve
  Scenario: Reserve supply's endurance
    Then any figures entered for the reserve supply meet their limits
