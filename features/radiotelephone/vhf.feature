@vhf-dsc @radiotelephone
Feature: A VHF radiotelephone
  An operator keys it and speaks, and the rig measures.

  Background:
    Given the radio is on and ready

  @req:CFR.80-vhf-signal
  Scenario: Its frequency and deviation are in limits
    Then its frequency and deviation meet their limits on channels 6, 13 and 16

  @req:CFR.80-vhf-power
  Scenario: Its high and low power are in limits
    Then its high and low power meet their limits
