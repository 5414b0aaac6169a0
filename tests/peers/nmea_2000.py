"""The `nmea2000` package, as a writer of logs and as a listener on the rig's link to a gateway."""

import json
import socket
import sys
import threading

from nmea2000.decoder import NMEA2000Decoder
from nmea2000.encoder import create_encoder
from nmea2000.input_formats import N2KFormat
from nmea2000.message import NMEA2000Field, NMEA2000Message

PRINTING = threading.Lock()


def alert():
    """A man-overboard alert from 512000953, in which every other field is blank."""
    blank = "2026-01-01T12:00:00.000Z,4,129808,4,255,62,70,70," + "ff," * 19 + "02,01" + ",ff" * 39
    form = NMEA2000Decoder().decode(blank)
    values = {
        # Its encoder writes this number in binary, though its decoder reads two decimal digits from each byte.
        "dscMessageAddress": int.from_bytes(bytes([51, 20, 0, 95, 30]), "little"),
        "natureOfDistress": "Man overboard",
        "latitudeOfVesselReported": -41.10148,
        "longitudeOfVesselReported": 174.8677,
        "dscEosSymbol": 127,
    }
    fields = [NMEA2000Field(field.id, value=values.get(field.id, field.value)) for field in form.fields]
    return NMEA2000Message(PGN=129808, id=form.id, source=4, destination=255, priority=4, fields=fields)


def write(form):
    whole = create_encoder(N2KFormat.BASIC_STRING).encode(alert())
    assert NMEA2000Decoder().decode(whole).get_field_by_id("dscMessageAddress").value == 5120009530
    lines = create_encoder(N2KFormat[form]).encode(alert())
    print(lines if isinstance(lines, str) else "\n".join(line.strip() for line in lines))


def relay(name, source, sink):
    decoder = NMEA2000Decoder()
    for line in source.makefile("rb"):
        sink.sendall(line)
        text = line.decode().strip()
        message = decoder.decode(text if " R " in text else "12:00:00.000 R " + text)
        if message:
            fields = {field.id: field.value for field in message.fields}
            with PRINTING:
                print(json.dumps({"from": name, "pgn": message.PGN, **fields}, default=str), flush=True)


def listen(own, gateway):
    """Stands between the rig and a gateway, both on loopback, and prints each message that passes."""
    server = socket.create_server(("127.0.0.1", int(own)))
    print(json.dumps("ready"), flush=True)
    while True:
        rig, radio = server.accept()[0], socket.create_connection(("127.0.0.1", int(gateway)))
        threading.Thread(target=relay, args=("radio", radio, rig), daemon=True).start()
        try:
            relay("rig", rig, radio)
        except ConnectionError:
            pass
        radio.shutdown(socket.SHUT_RDWR)


{"write": write, "listen": listen}[sys.argv[1]](*sys.argv[2:])
