"""Serves an LCUS board's relays over HTTP on loopback, as labgrid's `rest` power, HTTP outputs and PDUDaemon expect.

The arguments are the board's serial port and the address. A relay whose number is in a file `delays`, with a time in
seconds, takes that long to answer.
"""

import sys
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlparse

import serial

board, states = serial.Serial(sys.argv[1]), {}


def switch(channel, on):
    states[channel] = int(on)
    frame = [0xA0, channel, int(on)]
    board.write(bytes([*frame, sum(frame) % 256]))


def delay_s(channel):
    lines = Path("delays").read_text().splitlines() if Path("delays").exists() else []
    return sum(float(line.split()[1]) for line in lines if int(line.split()[0]) == channel)


class Relay(BaseHTTPRequestHandler):
    def answer(self, channel):
        time.sleep(delay_s(channel))
        self.send_response(200)
        self.end_headers()
        self.wfile.write(b"%d" % states.get(channel, 0))

    def do_GET(self):
        url = urlparse(self.path)
        if url.path.startswith("/power/control/"):
            channel = int(parse_qs(url.query)["port"][0])
            switch(channel, url.path.endswith("/on"))
        else:
            channel = int(url.path[1:])
        self.answer(channel)

    def do_PUT(self):
        channel = int(self.path[1:])
        switch(channel, int(self.rfile.read(int(self.headers["Content-Length"]))))
        self.answer(channel)

    def log_message(self, *_):
        pass


host, port = sys.argv[2].split(":")
ThreadingHTTPServer((host, int(port)), Relay).serve_forever()
