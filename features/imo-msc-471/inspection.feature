@epirb
Feature: Inspecting an EPIRB

  @req:MSC.471-A.2.2
  Scenario: The beacon floats free reliably
    Then the operator confirms "float-free": Is it float-free, with a bracket and release that are reliable in the worst seas?

  @req:MSC.471-A.2.3.5
  Scenario: The beacon shows that it is transmitting
    Given the beacon is armed in its bracket
    When it is activated
    Given a distress burst is received within 2 minutes
    Then the operator confirms "transmit-indicator": Does the beacon show now that it is transmitting?

  @req:MSC.471-A.2.3.6
  Scenario: The beacon floats upright
    Then the operator confirms "floats-upright": Does it float upright in calm water, and stay stable and buoyant in any sea?

  @req:MSC.471-A.2.3.9
  Scenario: The beacon is easy to see
    Then the operator confirms "colour": Is it bright yellow or orange, with retro-reflective material?

  @req:MSC.471-A.2.3.10
  Scenario: The lanyard floats and stays clear
    Then the operator confirms "lanyard": Has it a buoyant lanyard that cannot snag and is not tied to the ship?

  @req:MSC.471-A.2.3.11 @msc471-only
  Scenario: The light can be seen at night
    Then the operator enters these figures:
      | key             | figure                 | limit            |
      | light-intensity | Intensity of the light | entered.light_cd |
    And the operator confirms "light": Does the light flash in darkness, at a low duty, for both the eye and night vision?

  @req:MSC.471-A.2.3.11 @a810-only
  Scenario: The light of an older beacon can be seen at night
    Then the operator enters these figures:
      | key             | figure                 | limit            |
      | light-intensity | Intensity of the light | entered.light_cd |
    And the operator confirms "light": Does the light flash in darkness, at a low duty?

  @req:MSC.471-A.2.6.1
  Scenario: The beacon can be started where it is stowed
    Then the operator confirms "local-activation": Can it be started by hand at its bracket?

  @req:MSC.471-A.3.2.1
  Scenario: The activator is marked
    Then the operator confirms "activator-marked": Is the activator clearly marked?

  @req:MSC.471-A.3.2.2
  Scenario: The activator is protected
    Then the operator confirms "activator-protected": Is the activator protected against being worked by accident?

  @req:MSC.471-A.5.1
  Scenario: Pictures label the controls
    Then the operator confirms "pictorial-labels": Are the controls labelled with pictures wherever they can be?

  @req:MSC.471-A.5.2.1
  Scenario: The case has instructions
    Then the operator confirms "case-instructions": Are brief instructions on the case?

  @req:MSC.471-A.5.2.2
  Scenario: The case gives the battery's expiry date
    Then the date "battery-expiry" has not passed: What expiry date does the case give for the battery?

  @req:MSC.471-C.1
  Scenario: The beacon is type approved
    Given the beacon is armed in its bracket
    When its self-test is started
    Given a self-test burst is received
    Then the operator enters its type approval certificate

  @req:MSC.471-C.2
  Scenario: Part B has been confirmed
    Then the operator confirms "part-b-confirmed": Do national tests, or a C/S T.007 or T.021 certificate, confirm part B?
