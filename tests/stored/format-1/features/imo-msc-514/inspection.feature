Feature: Inspecting for false alerts

  @req:MSC.514-button @dsc
  Scenario: The distress button is distinct and covered
    Then the operator confirms "distress-button": Is the button used for nothing else, red, marked DISTRESS, and under an attached spring-loaded cover?

  @req:MSC.514-indication @dsc
  Scenario: Light and sound show the countdown and the alert
    Then the operator confirms "countdown-indication": Do a light and a sound pulse while the button is held, and go steady when the alert starts?

  @req:MSC.514-instructions @dsc @epirb
  Scenario: The crew were instructed
    Then the operator confirms "crew-instructed": Is it on record that the crew were given instructions at installation?

  @req:MSC.514-registration @dsc @epirb
  Scenario: The identity is registered
    Then the operator confirms "registered": Is the identity registered, with the present owner, name and flag?

  @req:MSC.514-stowage @epirb
  Scenario: The EPIRB is well sited
    Then the operator confirms "well-sited": Is it sited to float free, and safe from knocks and accidental activation?

  @req:MSC.514-disposal @epirb
  Scenario: Beacons out of service cannot transmit
    Then the operator confirms "safe-disposal": Do retired beacons have their batteries taken out, and are those in transit wrapped in foil?
