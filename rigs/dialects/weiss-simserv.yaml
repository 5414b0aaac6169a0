# Weiss and Vötsch chambers that speak SimServ, usually on port 2049. The byte B6 parts the fields.
format: 1
role: chamber
protocol: lines
line_end: "\r"
refusal: "^([^1]|1[^\xB6])"
operations:
  set:
    - { set: "11001\xB61\xB61\xB6{c}", query: "11002\xB61\xB61", pattern: "\xB6(.*)", equals: "{c}", within: 0.06 }
    - send: "14001\xB61\xB61\xB61"
  read:
    - { read: "11004\xB61\xB61", pattern: "\xB6(.*)" }
