<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="gmdss-rig" tests="1" failures="1" errors="0">
  <testsuite name="Virtual VHF radio, serial 0042 (simulated)" tests="1" failures="1" errors="0" skipped="0" timestamp="2026-12-20T03:52:01">
    <testcase classname="M.493-modulation" name="The DSC signal is in limits" time="11.500">
      <failure message="fail: B tone is 2118.04 ± 0.21 Hz; limit 2090 to 2110 Hz, missed by 8.04 Hz (ITU-R M.493-16 §1.3)"/>
      <system-out>Carrier frequency is 156 525 219.1 ± 1.6 Hz; limit 156 523 500 to 156 526 500 Hz (ETSI EN 301 025)
Y tone is 1301.55 ± 0.2 Hz; limit 1290 to 1310 Hz (ITU-R M.493-16 §1.3)
B tone is 2118.04 ± 0.21 Hz; limit 2090 to 2110 Hz, missed by 8.04 Hz (ITU-R M.493-16 §1.3)
Modulation index is 1.9595 ± 0.003; limit 1.8 to 2.2 (ITU-R M.493-16 §1.3)
Bit rate is 1200.0052 ± 0.002 bit&#x2f;s; limit 1199.964 to 1200.036 bit&#x2f;s (ITU-R M.493-16 §1.3)
Dot pattern is 20 bits; limit 18 to 22 bits (ITU-R M.493-16 §3.4, counted to within 2 bits)
Heard on channel 70: distress-alert from 235123456
Phasing and both copies of each character are right
Y is the lower frequency</system-out>
    </testcase>
  </testsuite>
</testsuites>