Feature: Inspecting for false alerts

  @req:MSC.514-button @dsc
  Scenario: The distress button is distinct and covered
    Then the operator confirms "distress-button": Is the button used for nothing else, red, marked DISTRESS, and under an attached spring-loaded cover?

  @req:MSC.514-indication @dsc
  Scenario: Light and sound show the countdown and the alert
    Then the operator confirms "countdown-indication": Do a light and a sound pulse while the button is held, and go steady when the alert starts?

  @req:MSC.514-instructions @dsc @epirb @aboard
  Scenario: The crew were instructed
    Then the operator confirms "crew-instructed": Is it on record that the crew were given instructions at installation?

  @req:MSC.514-registration @dsc @epirb @aboard
  Scenario: The identity is registered
    Then the operator confirms "registered": Is the identity registered, with the present owner, name and flag?

  @req:MSC.514-stowage @epirb @aboard
  Scenario: The EPIRB is well sited
    Then the operator confirms "well-sited": Is it sited to float free, and safe from knocks and accidental activation?

  @req:MSC.514-disposal @epirb @aboard
  Scenario: Beacons out of service cannot transmit
    Then the operator confirms "safe-disposal": Do retired beacons have their batteries taken out, and are those in transit wrapped in foil?

  @req:MSC.514-cancel-contact @dsc @epirb @aboard
  Scenario: The crew can have a false alert cancelled
    Then the operator confirms "cancel-contact": Can the crew reach the rescue centre to cancel a false alert, and get its confirmation?

  @req:MSC.514-operators @dsc @epirb @aboard
  Scenario: The operators know this ship's equipment
    Then the operator confirms "operators-certificated": Are the radio operators certificated, and do they know this ship's equipment?

  @req:MSC.514-drills @dsc @epirb @aboard
  Scenario: The crew are instructed at each drill
    Then the operator confirms "drill-records": Do the records show that whoever is in charge of distress traffic instructs the crew at each abandon-ship drill?

  @req:MSC.514-supervision @dsc @epirb @aboard
  Scenario: Tests are supervised
    Then the operator confirms "tests-supervised": Is the equipment tested only under the eye of whoever is in charge of distress traffic?

  @req:MSC.514-registration @dsc @epirb @aboard
  Scenario: Rescue services can reach the registration
    Then the operator confirms "registration-reachable": Can rescue services get the registration at all hours, and was any Inmarsat equipment recoded after the last change of owner, name or flag?

  @req:MSC.514-installation @epirb @aboard
  Scenario: The EPIRB was installed as its maker directs
    Then the operator confirms "installed-as-directed": Was the EPIRB installed, coded and given its batteries as its maker directs?

  @req:MSC.514-inspection @dsc @epirb @aboard
  Scenario: An inspector can test it without an alert
    Then the operator confirms "inspector-can-test": Does the inspector know how to test this equipment without sending an alert?
