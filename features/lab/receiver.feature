@vhf-dsc @mf-hf-dsc @lab @receiver
Feature: A radio's DSC receiver on a lab's instruments
  These are modelled on ETSI EN 301 025 and IEC 61097-3, which were not read. The radio's own reports or answers show
  which calls it took.

  Background:
    Given the radio is on and ready
    And it is tuned to its calling channel, if it can be
    And its automatic answers are on

  @req:EN.301-025-sensitivity
  Scenario: It takes weak calls
    Then its DSC receiver is sensitive enough

  @req:EN.301-025-dynamic-range
  Scenario: It takes weak and very strong calls in turn
    Then its DSC receiver has enough dynamic range

  @req:EN.301-025-co-channel
  Scenario: It takes calls over another signal on its channel
    Then its DSC receiver has enough co-channel rejection

  @req:EN.301-025-adjacent
  Scenario: It takes calls beside a strong adjacent channel
    Then its DSC receiver has enough adjacent-channel selectivity

  @req:EN.301-025-blocking
  Scenario: A very strong signal further off does not block it
    Then its DSC receiver is not blocked
