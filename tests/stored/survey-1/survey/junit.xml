<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="gmdss-rig" tests="24" failures="0" errors="0">
  <testsuite name="survey (simulated)" tests="24" failures="0" errors="0" skipped="19" timestamp="2026-12-21T18:16:38">
    <testcase classname="EPIRB" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="EPIRB 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="VHF radio" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="VHF radio 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="MF&#x2f;HF radio" name="MF&#x2f;HF set" time="0.000">
      <system-out>Does the MF&#x2f;HF set tune its antenna, and hold its frequency, in every band? Answer: yes
Are its power, feeder, receiver and bridge control priority in order? Answer: yes
Does it work from the main, emergency and reserve supplies? Answer: yes</system-out>
    </testcase>
    <testcase classname="MF&#x2f;HF radio" name="MF&#x2f;HF DSC watch and position" time="0.000">
      <system-out>Does the watch receiver keep to distress and safety frequencies, even while transmitting? Answer: yes
Does it pass its own off-air test and receive a test call, with an audible alarm? Answer: yes
Does it show the ship&#x27;s present position, updated automatically? Answer: yes</system-out>
    </testcase>
    <testcase classname="MSC.514-button" name="MF&#x2f;HF distress button" time="0.000">
      <system-out>Without touching it: is the distress button red, marked, and under a spring-loaded cover? Answer: yes</system-out>
    </testcase>
    <testcase classname="MSC.514-identity M.493-test-call" name="Test call, MMSI and frequency" time="12.950">
      <system-out>Centre frequency on 2187.5 kHz is 2 187 498.2 ± 7.2 Hz; limit 2 187 490 to 2 187 510 Hz (ITU-R M.493-16 §1.3.3)
Heard on 2187.5 kHz: test from 235123456
The message is well formed as sent
It sends the ship&#x27;s MMSI, 235123456</system-out>
    </testcase>
    <testcase classname="M.493-test-call" name="It answers a test call" time="30.225">
      <system-out>Heard on 2187.5 kHz: test-ack from 235123456
It is addressed to the caller
The message is well formed as sent</system-out>
    </testcase>
    <testcase classname="MF&#x2f;HF radio 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="AIS-SART" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="AIS-SART 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Radar SART" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Radar SART 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Ship earth station" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Ship earth station 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Portable VHF" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Portable VHF 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="AIS" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="AIS 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="NAVTEX receiver" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="NAVTEX receiver 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Reserve supply" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
    <testcase classname="Reserve supply 2" name="Not surveyed" time="0.000">
      <skipped message="not-run: it is still to be done"/>
      <system-out></system-out>
    </testcase>
  </testsuite>
</testsuites>