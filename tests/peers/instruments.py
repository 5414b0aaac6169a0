"""Other people's ends of an instrument's link. The arguments are the name of a part, and the port that it serves."""

import importlib.util
import socket
import struct
import sys
import threading
from pathlib import Path

HOST = "127.0.0.1"
PART, PORT = sys.argv[1], int(sys.argv[2])


def gateway():
    """VXI-11 by pyvisa-py's RPC server, in front of a socket that pyvisa-py's client reads. It gives replies in pieces."""
    import pyvisa
    from pyvisa_py.protocols import rpc, vxi11

    manager = pyvisa.ResourceManager("@py")
    device = manager.open_resource(sys.argv[3], read_termination="\n", timeout=30_000)

    class Core(rpc.TCPServer):
        waiting = b""

        def take(self, count, has_data=False):
            fields = [self.unpacker.unpack_uint() for _ in range(count)]
            data = self.unpacker.unpack_opaque() if has_data else None
            self.turn_around()
            return fields, data

        def give(self, *words):
            for word in words:
                self.packer.pack_uint(word)

        def handle_10(self):
            assert self.take(3, True)[1] == b"inst0"
            self.give(0, 7, 0, 1024)

        def handle_11(self):
            (link, _, _, flags), data = self.take(4, True)
            assert link == 7 and flags & vxi11.OP_FLAG_END
            device.write_raw(data)
            self.waiting = device.read_raw() if b"?" in data else b""
            self.give(0, len(data))

        def handle_12(self):
            self.take(6)
            piece, self.waiting = self.waiting[:11], self.waiting[11:]
            self.give(0, 0 if self.waiting else vxi11.RX_END)
            self.packer.pack_opaque(piece)

        def handle_15(self):
            self.take(4)
            self.give(0)

        def handle_23(self):
            self.take(1)
            self.give(0)

        def session(self, connection):
            with connection[0] as client, client.makefile("rb") as stream:
                while mark := stream.read(4):
                    rpc.sendfrag(client, True, self.handle(stream.read(struct.unpack(">I", mark)[0] & 0x7FFFFFFF)))

    core = Core(HOST, vxi11.DEVICE_CORE_PROG, vxi11.DEVICE_CORE_VERS, PORT)
    core.sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    core.sock.listen()
    threading.Thread(target=core.loop).start()
    # Its own client shows that this server is right.
    with manager.open_resource(f"TCPIP::{HOST},{PORT}::inst0::INSTR") as own:
        assert own.query("*IDN?").startswith("Virtual,")
    print("ready", flush=True)


def watlow():
    """An F4T's registers in pymodbus. The chamber is at once half a degree over its setting, which it prints."""
    from pymodbus.constants import Endian
    from pymodbus.datastore import ModbusServerContext, ModbusSlaveContext, ModbusSparseDataBlock
    from pymodbus.payload import BinaryPayloadBuilder, BinaryPayloadDecoder
    from pymodbus.server import StartTcpServer

    order = {"byteorder": Endian.BIG, "wordorder": Endian.LITTLE}

    class Registers(ModbusSparseDataBlock):
        def setValues(self, address, values, use_as_default=False):
            super().setValues(address, values)
            setting = BinaryPayloadDecoder.fromRegisters(self.getValues(2782, 2), **order).decode_32bit_float()
            reading = BinaryPayloadBuilder(**order)
            reading.add_32bit_float(setting + 0.5)
            super().setValues(2820, reading.to_registers())
            print(setting, flush=True)

    chamber = ModbusSlaveContext(hr=Registers({2782: [0, 0], 2820: [0, 0], 6730: 15}), zero_mode=True)
    StartTcpServer(context=ModbusServerContext(slaves={1: chamber}, single=False), address=(HOST, PORT))


def supply():
    """The simulated supply of the package instro, with its output on."""
    path = Path(importlib.util.find_spec("instro").submodule_search_locations[0], "psu", "scpi_sim_server.py")
    spec = importlib.util.spec_from_file_location("simulator", path)
    simulator = sys.modules["simulator"] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(simulator)
    simulator.SimulatedPSUServer(simulator.SimulatedPSU(num_channels=1), HOST, PORT).start()
    with socket.create_connection((HOST, PORT)) as client:
        client.sendall(b"CURR 1\nOUTP ON\nSYST:ERR?\n")
        assert client.recv(99).startswith((b"0", b"+0"))
    print("ready", flush=True)
    threading.Event().wait()


{"gateway": gateway, "watlow": watlow, "supply": supply}[PART]()
