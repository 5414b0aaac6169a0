@epirb @plb
Feature: Self-tests under C/S T.001 and T.018

  Background:
    Given the beacon is ready
    When its self-test is started
    Given a self-test burst is received

  @req:T.001-4.5.4-homer @called-up-by:MSC.471-B.1 @fgb @has-homer
  Scenario: A self-test also keys the homer
    When the rig listens on 121.5 MHz for 1 second
    Then its self-test keys the homer

  @req:T.001-4.5.4-end @called-up-by:MSC.471-B.1 @fgb
  Scenario: A self-test ends by itself
    Then its self-test leaves every band silent for 70 seconds
    When it is activated
    Given it is heard on every band within 6 minutes

  @req:T.001-4.5.4-indications @fgb
  Scenario: A first-generation self-test shows how it went
    Then the operator confirms "self-test-indications": Are there separate indications of the test's start, that it has transmitted, a pass or a failure, a battery that may be too low, and any return link being enabled?

  @req:T.018-4.5.4.1 @called-up-by:MSC.471-B.1 @sgb
  Scenario: A self-test is short, and sends each signal once and in order
    Then its self-test sends each signal once and in order

  @req:T.018-4.5.10 @sgb
  Scenario: A second-generation beacon shows promptly what it is doing
    Then the operator confirms "self-test-promptness": Did it show the test's start within 2 s and its result within 15 s, and has it a separate indication of a low battery?
    When it is activated
    Then the operator confirms "activation-promptness": Did it show within 1 s that it had been activated?

  @req:T.018-3.1-gnss @called-up-by:MSC.471-B.1 @sgb @gnss
  Scenario: A message with no fix still says that the beacon has GNSS
    Then its message says that it has a GNSS receiver

  @gnss-self-test @called-up-by:MSC.471-B.1
  Scenario Outline: A GNSS self-test follows <standard>
    Then a GNSS self-test gives the true position
    When its GNSS signal is removed
    Then a GNSS self-test gives no position

    @fgb @req:T.001-4.5.4-gnss
    Examples:
      | standard |
      | T.001    |

    @sgb @req:T.018-4.5.4.2
    Examples:
      | standard |
      | T.018    |

  @req:T.001-4.5.4-count @called-up-by:MSC.471-B.1 @fgb @gnss-self-test @endurance
  Scenario: GNSS self-tests are counted
    When the operator does "spare-beacon": Put in its place a spare beacon that has never run a GNSS self-test. This uses them all up.
    And its GNSS self-tests are used up
    Then another GNSS self-test sends nothing
    And the operator confirms "gnss-tests-used-up": Did the beacon show that its GNSS self-tests are used up? Put the first one back afterwards.
