@mob
Feature: A man-overboard device
  A class M device alerts by DSC, under ITU-R M.493-16 section 16, and is located by AIS. Some devices have AIS alone.

  Background:
    Given the device is ready

  Rule: Starting and stopping

    @req:MOB-identity
    Scenario: The device sends the identity on its label
      When it is activated
      Then it sends the identity on its label on every band within 12 minutes

    @req:MOB-start @automatic-start
    Scenario: Water starts the device only once it is armed
      When it is put in water
      Then it stays off for 2 minutes
      When it is dried
      And it is armed and kept dry
      Then it stays off for 2 minutes
      When it is put in water
      Then it is heard on every band within 12 minutes

    @req:MOB-start
    Scenario: A person can start the device
      Then it stays off for 1 minute
      When it is switched on by hand
      Then it is heard on every band within 12 minutes

    @req:MOB-stop
    Scenario: Switching the device off ends its AIS
      When it is activated
      Given AIS messages are heard on both channels within 6 minutes
      When it is deactivated
      Then its AIS stops for 130 seconds

  @with-dsc
  Rule: Its calls on channel 70

    Background:
      When it is activated

    @req:M.493-modulation
    Scenario: The device's DSC signal is in limits
      Given it calls for help within 2 minutes
      When the rig listens on channel 70 for 17 minutes
      Then every call meets its signal limits

    @req:MOB-closed-loop @closed-loop
    Scenario: In closed loop the device calls its own ship or group
      Then it calls for help within 2 minutes
      When the rig listens on channel 70 for 10 minutes
      Then it calls only its own ship or group at first
      And each call has the fields of a class M device

    @req:MOB-open-loop
    Scenario: With no answer the device alerts all ships
      Then it is in open loop within 30 minutes
      And each call has the fields of a class M device

    @req:MOB-repeat
    Scenario: The device repeats its call
      Then it repeats its call on schedule for 1 hour

    @req:MOB-position
    Scenario: The first call has no position, and later ones have the true one
      Given it calls for help within 2 minutes
      Then its first call has no position and no time
      And a call carries a position within 16 minutes
      When the rig listens on channel 70 for 20 minutes
      Then each later call has the true position, its expansion and its time

    @req:MOB-acknowledge @closed-loop
    Scenario Outline: <answer> ends the calls in closed loop
      Given it calls for help within 2 minutes
      And it calls only its own ship or group at first
      When <step>
      Then nothing is transmitted on channel 70 for 17 minutes

      Examples:
        | answer                            | step                                          |
        | Its own ship's acknowledgement    | its call is acknowledged                      |
        | An ordinary relay acknowledgement | its call is acknowledged as a ship's would be |

    @req:MOB-acknowledge @closed-loop
    Scenario: In closed loop, an answer that is not its own does not end the calls
      Given it calls for help within 2 minutes
      When another device's call is acknowledged
      Then it goes on calling
      When its call is acknowledged with a wrong check
      Then it goes on calling

    @req:MOB-acknowledge
    Scenario: In open loop, only its own acknowledgement ends the calls, and AIS goes on
      Given it alerts all ships within 30 minutes
      When another device's call is acknowledged
      Then it goes on calling
      When its call is acknowledged with a wrong check
      Then it goes on calling
      When its call is acknowledged
      Then nothing is transmitted on channel 70 for 11 minutes
      And the operator confirms "mob-acknowledged": Does the device show that its call was acknowledged?
      When the rig listens on AIS for 1 second
      Then its AIS goes on

    @req:MOB-self-cancel
    Scenario: Switching the device off cancels its alert
      Given it alerts all ships within 30 minutes
      When it is deactivated
      Then it cancels itself within 1 minute, and calls no more for 11 minutes
      And each call has the fields of a class M device

  @with-dsc
  Rule: It invents no position

    @req:MOB-position
    Scenario: With no GNSS signal the calls have no position until it returns
      When its GNSS signal is removed
      And it is activated
      Given it calls for help within 2 minutes
      When the rig listens on channel 70 for 6 minutes
      Then none of its calls has a position or a time
      When its GNSS signal is restored
      Then a call carries a position within 16 minutes

  Rule: Its AIS

    @req:MOB-ais-active
    Scenario: An active device sends its position and its text
      When it is activated
      Then AIS sends a current position within 15 minutes
      When the rig listens on AIS for 9 minutes
      Then every AIS message meets its limits
      And its AIS identity and status are those of an active unit
      And AIS keeps its burst schedule
      And AIS sends the text "MOB ACTIVE"

  Rule: It can be tested without raising an alert

    @req:MOB-ais-test
    Scenario: The device's AIS test is one burst that is marked as a test
      When its self-test is started
      Then its AIS messages are marked as a test
      And AIS sends the text "MOB TEST"
      And its AIS test is one burst, and nothing follows for 2 minutes

    @req:MOB-test-call @with-dsc
    Scenario: The device's DSC test is a test call
      When its DSC test is started
      Then a test call is received within 2 minutes
      When its test call is answered
      Then the operator confirms "mob-test-answered": Does the device show that its test call was answered?
      And no alert is transmitted on channel 70 for 2 minutes
