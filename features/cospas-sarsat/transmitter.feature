@epirb @plb
Feature: The 406 MHz transmitter under C/S T.001 and T.018

  Background:
    Given the beacon is ready

  @req:T.001-2.3.1 @called-up-by:MSC.471-B.1 @fgb
  Scenario: The beacon is on an assigned channel
    When its self-test is started
    Given a self-test burst is received
    Then its bursts are on an assigned channel

  @req:T.018-2.3.1.2 @called-up-by:MSC.471-B.1 @sgb @listens
  Scenario: The chip rate is steady from the start of a burst
    When it is activated
    And 6 distress bursts have been received
    Then the chip rate is steady in the preamble

  @called-up-by:MSC.471-B.1
  Scenario Outline: A mismatched load does not take the signal out of <standard>
    When the operator applies "mismatch": Connect the beacon to the rig through a mismatched load.
    Then the operator enters these figures:
      | key  | figure                          | limit        |
      | vswr | Standing wave ratio of the load | entered.vswr |
    When it is activated
    And 3 distress bursts have been received
    Then every burst meets its limits but that on its power

    @fgb @req:T.001-2.3.7
    Examples:
      | standard |
      | T.001    |

    @sgb @req:T.018-2.3.4
    Examples:
      | standard |
      | T.018    |

  @called-up-by:MSC.471-B.1
  Scenario Outline: An open or a short circuit does no harm under <standard>
    When the operator applies "open-and-short": Inside the containment, let the beacon transmit into an open circuit and into a short. Then stop it, and reconnect it to the rig.
    And the rig listens afresh
    And it is activated
    And 3 distress bursts have been received
    Then the signal of every burst meets its limits

    @fgb @req:T.001-2.3.7
    Examples:
      | standard |
      | T.001    |

    @sgb @req:T.018-2.3.4
    Examples:
      | standard |
      | T.018    |

  @called-up-by:MSC.471-B.1
  Scenario Outline: A stuck carrier ends as <standard> asks
    When the operator applies "stuck-carrier": As the maker directs, set the beacon so that its carrier sticks on once it is started.
    And it is activated
    Then the stuck carrier ends in time

    @fgb @req:T.001-2.3.8
    Examples:
      | standard |
      | T.001    |

    @sgb @req:T.018-2.3.5
    Examples:
      | standard |
      | T.018    |

  @called-up-by:MSC.471-B.1
  Scenario Outline: No other control disturbs an alert under <standard>
    When it is activated
    And 7 distress bursts have been received
    Given no burst was brought forward, dropped or made a self-test
    When its other controls are worked
    And the rig listens on 406 MHz for 2 minutes
    Then no burst was brought forward, dropped or made a self-test
    When the rig listens afresh
    Then a distress burst is received within 4 minutes

    @fgb @req:T.001-4.5.6
    Examples:
      | standard |
      | T.001    |

    @sgb @req:T.018-4.5.6
    Examples:
      | standard |
      | T.018    |

  @req:T.001-4.5.8 @fgb
  Scenario: The case has what C/S T.001 asks for
    Then the operator confirms "case-marks": Does the case show the model, maker, certificate number, temperature range and operating life? If it has a return link, does it say whether that is enabled, and mark its indicators?

  @req:T.018-4.5.11 @sgb
  Scenario: The label has what C/S T.018 asks for
    Then the operator confirms "label-marks": Does the label show the 23-hex ID in groups of 6, 6, 6 and 5, the temperature range and the operating life?
