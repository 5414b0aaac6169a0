@vhf-dsc @mf-hf-dsc @lab @transmitter
Feature: A radio's transmitter on a lab's instruments
  The signal is the radio's own test call, at high power. The extremes are those of ETSI EN 301 025, as recalled.

  Background:
    Given the radio is on and ready
    And it is tuned to its calling channel, if it can be

  Rule: Power

    @req:CFR.80-tx-power
    Scenario: Its power in normal conditions
      Then its power by sensor meets its normal limits

    @req:CFR.80-tx-power @extreme
    Scenario Outline: Its power at <temperature> °C and <supply> % of its supply
      Given the unit is soaked at <temperature> °C
      And its supply is <supply> % of the nominal one
      Then its power by sensor meets its extreme limits

      Examples:
        | temperature | supply |
        | -15         | 90     |
        | 55          | 130    |

  Rule: Frequency

    @req:CFR.80-tx-frequency
    Scenario: Its frequency in normal conditions
      Then its frequency meets its normal limits

    @req:CFR.80-tx-frequency @extreme
    Scenario Outline: Its frequency at <temperature> °C and <supply> % of its supply
      Given the unit is soaked at <temperature> °C
      And its supply is <supply> % of the nominal one
      Then its frequency meets its extreme limits

      Examples:
        | temperature | supply |
        | -15         | 90     |
        | 55          | 130    |

  Rule: Emissions

    @req:CFR.80-tx-spurious
    Scenario: Its emissions in normal conditions
      Then the radio's harmonics and spurious emissions meet their limits

    @req:CFR.80-tx-spurious @extreme
    Scenario Outline: Its emissions at <temperature> °C and <supply> % of its supply
      Given the unit is soaked at <temperature> °C
      And its supply is <supply> % of the nominal one
      Then the radio's harmonics and spurious emissions meet their limits

      Examples:
        | temperature | supply |
        | -15         | 90     |
        | 55          | 130    |
