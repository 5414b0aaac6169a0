"""An eight-coil Modbus RTU device on a serial port. It prints each write, and starts with coil 2 left on."""

import sys

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer


class Coils(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        if self.getValues(address)[0] != values[0]:
            print(address + 1, "on" if values[0] else "off", flush=True)
        super().setValues(address, values)


device = ModbusSlaveContext(co=Coils(0, [coil == 2 for coil in range(8)]), zero_mode=True)
StartSerialServer(context=ModbusServerContext(slaves={1: device}, single=False), port=sys.argv[1], baudrate=9600)
