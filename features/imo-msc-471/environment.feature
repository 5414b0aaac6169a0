@epirb
Feature: The environment
  An operator applies each condition and enters its figures. The rig hears a self-test beforehand. Under the condition
  or after it, the beacon gets its performance check: a self-test, a start by water, and each of its signals.

  Background:
    Given the beacon is armed in its bracket
    When its self-test is started
    Given a self-test burst is received

  @req:MSC.471-A.2.3.2
  Scenario: The beacon is watertight
    When the operator applies "immersion": With the beacon kept from starting, immerse it at depth across a temperature step, and reconnect it.
    Then the operator enters these figures:
      | key             | figure                        | limit                      |
      | immersion-depth | Depth of immersion            | entered.depth_m            |
      | immersion-time  | Time immersed                 | entered.immersion_min      |
      | immersion-step  | Temperature step on immersion | entered.temperature_step_c |
    And the operator confirms "dry-inside": Is it dry inside?
    And it passes its performance check

  @req:MSC.471-A.2.3.7
  Scenario: The beacon survives a drop into water
    When the operator applies "drop": With the beacon kept from starting, drop it into water, and reconnect it.
    Then the operator enters these figures:
      | key         | figure             | limit          |
      | drop-height | Height of the drop | entered.drop_m |
    And the operator confirms "undamaged-by-drop": Is it undamaged?
    And it passes its performance check

  @req:MSC.471-A.2.3.12
  Scenario: Seawater and oil do it no undue harm
    When the operator applies "seawater-and-oil": Expose the beacon to seawater and to oil, and reconnect it.
    Then the operator confirms "undamaged-by-oil": Are its case, seals and labels still sound?
    And it passes its performance check

  @req:MSC.471-A.2.3.13
  Scenario: Long sunlight does it no harm
    When the operator applies "sunlight": Expose the beacon to long sunlight, and reconnect it.
    Then the operator confirms "undamaged-by-sunlight": Are its case, colour and labels still sound?
    And it passes its performance check

  @req:MSC.471-A.2.5.1
  Scenario Outline: The beacon works when <end>
    Given the beacon is soaked at the <end> end of its range
    Then it passes its performance check

    Examples:
      | end  |
      | cold |
      | hot  |

  @req:MSC.471-A.2.5.2
  Scenario: The beacon works when iced
    When the operator applies "icing": Cover the beacon and its bracket in ice.
    Then the operator confirms "works-iced": Can it still be released and switched on?
    And it passes its performance check

  @req:MSC.471-A.2.5.3
  Scenario: The beacon works in a wind of 100 knots
    When the operator applies "wind": Expose the beacon, in its bracket, to wind.
    Then the operator enters these figures:
      | key        | figure     | limit              |
      | wind-speed | Wind speed | entered.wind_knots |
    And it passes its performance check

  @req:MSC.471-A.2.5.4
  Scenario: The beacon works after cold and hot stowage
    When the operator applies "stowage": Stow the beacon at each end of its stowage range, and let it recover.
    Then the operator enters these figures:
      | key          | figure                   | limit                  |
      | cold-stowage | Low stowage temperature  | entered.cold_stowage_c |
      | hot-stowage  | High stowage temperature | entered.hot_stowage_c  |
    And it passes its performance check

  @req:MSC.471-A.2.6.2
  Scenario: Shock and vibration neither start nor harm it
    When the rig waits for 1 minute
    And the operator applies "shock-and-vibration": Shake and strike the beacon in its bracket, as on a ship's deck.
    Then it stays off for 70 seconds
    When it is activated
    Given it starts within 2 minutes
    When it is deactivated
    Given nothing is transmitted on 406 MHz for 60 seconds
    Then it passes its performance check

  @req:MSC.471-A.2.6.3
  Scenario: The beacon floats free before 4 m at any angle
    When the operator applies "sinking": With the beacon kept from starting, sink its bracket at each angle, and reconnect it.
    Then the operator enters these figures:
      | key               | figure                              | limit                   |
      | release-upright   | Depth at release, upright           | entered.release_depth_m |
      | release-port      | Depth at release, 90° to port       | entered.release_depth_m |
      | release-starboard | Depth at release, 90° to starboard  | entered.release_depth_m |
      | release-bow       | Depth at release, bow down          | entered.release_depth_m |
      | release-stern     | Depth at release, stern down        | entered.release_depth_m |
      | release-capsized  | Depth at release, upside down       | entered.release_depth_m |
    And it passes its performance check
