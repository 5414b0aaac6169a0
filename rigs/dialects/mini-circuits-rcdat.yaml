# Mini-Circuits RCDAT attenuators with one channel, on their Telnet port. A setting is answered with 1 if it was made.
format: 1
role: attenuator
protocol: lines
line_end: "\r\n"
identify: ":MN?"
refusal: "^[02]$|unrecognized"
operations:
  set:
    - { set: ":SETATT={db}", query: ":ATT?", equals: "{db}", within: 0.01 }
