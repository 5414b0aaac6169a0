"""Serves an LCUS board's relays over HTTP on loopback, as labgrid's `rest` power and HTTP outputs expect.

The arguments are the board's serial port and the address.
"""

import sys
from http.server import BaseHTTPRequestHandler, HTTPServer

import serial

board, states = serial.Serial(sys.argv[1]), {}


class Relay(BaseHTTPRequestHandler):
    def do_GET(self):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(states.get(self.path, b"0"))

    def do_PUT(self):
        states[self.path] = self.rfile.read(int(self.headers["Content-Length"]))
        frame = [0xA0, int(self.path[1:]), int(states[self.path])]
        board.write(bytes([*frame, sum(frame) % 256]))
        self.do_GET()

    def log_message(self, *_):
        pass


host, port = sys.argv[2].split(":")
HTTPServer((host, int(port)), Relay).serve_forever()
