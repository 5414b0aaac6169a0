@msc471-only
Feature: The AIS transmitter of an EPIRB or a SART
  The limits are those of ITU-R M.1371-5.

  Background:
    Given the unit is ready
    When it is activated

  @req:M.1371-emission
  Scenario Outline: The AIS mask and ramps of the <unit> are in limits
    Then the AIS mask and ramps meet their limits

    @epirb @called-up-by:MSC.471-B.5.1
    Examples:
      | unit  |
      | EPIRB |

    @ais-sart
    Examples:
      | unit |
      | SART |

    @mob
    Examples:
      | unit   |
      | device |

  @req:M.1371-emission
  Scenario Outline: The AIS power of the <unit> is in limits
    Given AIS messages are heard on both channels within 6 minutes
    When the rig listens on AIS for 3 minutes
    Then the AIS power meets its limit

    @epirb @called-up-by:MSC.471-B.5.1
    Examples:
      | unit  |
      | EPIRB |

    @ais-sart
    Examples:
      | unit |
      | SART |

    @mob
    Examples:
      | unit   |
      | device |

  @req:M.1371-cycle @listens
  Scenario Outline: The AIS of the <unit> keeps its cycle of eight bursts
    Given AIS messages are heard on both channels within 6 minutes
    When the rig listens on AIS for 12 minutes
    Then AIS keeps its cycle of eight bursts

    @epirb @called-up-by:MSC.471-B.5.1
    Examples:
      | unit  |
      | EPIRB |

    @ais-sart
    Examples:
      | unit |
      | SART |

    @mob
    Examples:
      | unit   |
      | device |
