"""Compares the rig with pyais on ships' messages, and prints how many of each type agreed.

The messages are those that the rig finds in a recording, and some that pyais encodes of the types that it lacks.
"""

import json
import subprocess
import sys
from collections import Counter

import pyais

PROGRAM, RECORDING = sys.argv[1:]
# Our name, that of pyais, and the value by which a message says that it has none.
FIELDS = [
    ("name", "shipname", ""),
    ("call_sign", "callsign", ""),
    ("imo", "imo", 0),
    ("speed_knots", "speed", 102.3),
    ("course_degrees", "course", 360),
    ("heading_degrees", "heading", 511),
    ("time_stamp", "second", None),
    ("nav_status", "status", None),
    ("ship_type", "ship_type", 0),
    ("to_bow_m", "to_bow", 0),
    ("to_stern_m", "to_stern", 0),
    ("to_port_m", "to_port", 0),
    ("to_starboard_m", "to_starboard", 0),
    ("draught_m", "draught", 0),
    ("destination", "destination", ""),
    ("lat", "lat", 91),
    ("lon", "lon", 181),
]
MADE = [
    {"msg_type": 2, "lat": -33.5, "lon": 151.25, "speed": 12.3, "course": 45.6, "heading": 44, "second": 9},
    {"msg_type": 18, "lat": 49.5, "lon": -6.25, "speed": 4.5, "course": 271.2, "heading": 270, "second": 31},
    {"msg_type": 24, "partno": 0, "shipname": "EXAMPLE II"},
    {"msg_type": 24, "partno": 1, "callsign": "ZZZZ9", "ship_type": 36, "to_bow": 9, "to_stern": 3, "to_port": 2},
]


def events(*words):
    output = subprocess.run([PROGRAM, *words, "--json"], check=True, capture_output=True, text=True).stdout
    return [json.loads(line) for line in output.splitlines()]


def sentences(hex_digits):
    bits = f"{int(hex_digits, 16):0{4 * len(hex_digits)}b}"
    fill = -len(bits) % 6
    sixes = [int((bits + "0" * fill)[at : at + 6], 2) for at in range(0, len(bits), 6)]
    payload = "".join(chr(six + (48 if six < 40 else 56)) for six in sixes)
    return pyais.ais_to_nmea_0183(payload, "AI", "VDM", "A", fill)


pairs = [(event, sentences(event["hex"])) for event in events("analyze", RECORDING) if event["valid"]]
for made in MADE:
    lines = pyais.encode_dict({"mmsi": 235123456, **made})
    pairs.append((events("decode", lines[0])[0], lines))

agreed = Counter()
for event, lines in pairs:
    if event["type"] not in (1, 2, 3, 5, 18, 24):
        continue
    ours, theirs = {**event["fields"], **event, **(event["position"] or {})}, pyais.decode(*lines).asdict()
    assert (int(ours["mmsi"]), ours["type"]) == (theirs["mmsi"], theirs["msg_type"]), event
    for name, their_name, absent in FIELDS:
        if their_name in theirs:
            own, other = absent if ours.get(name) is None else ours[name], theirs[their_name]
            assert own == other or (own is not None and abs(own - other) < 2e-6), (name, own, other, event)
    agreed[event["type"]] += 1
print(json.dumps(agreed))
