"""The rig's link to a labgrid place that its user has acquired. It answers each line with one line.

`set NAME 0|1` gives the output as it is then read back, or `unknown`. `serial NAME` gives `HOST:PORT`. A failure
starts `error`.
"""

import os
import signal
import sys

# Only the rig may end this, as it must still make the bench safe after a signal.
for ending in ("SIGINT", "SIGTERM", "SIGHUP"):
    if hasattr(signal, ending):
        signal.signal(getattr(signal, ending), signal.SIG_IGN)
replies, sys.stdout = sys.stdout, sys.stderr


class Place:
    def __init__(self, name):
        from labgrid import Target
        from labgrid.resource.remote import RemotePlace, RemotePlaceManager

        self.target, self.drivers = Target(name), {}
        RemotePlace(self.target, name=name)
        RemotePlaceManager.get().session.get_acquired_place(name)

    def resource(self, name):
        for resource in self.target.resources[1:]:
            if resource.name == name:
                return resource
        raise LookupError(f"it has no resource {name}, but {', '.join(one.name for one in self.target.resources[1:])}")

    def driver(self, name):
        """The driver of power or of a digital output that binds to that resource."""
        from labgrid import target_factory
        from labgrid.protocol import DigitalOutputProtocol, PowerProtocol

        if name in self.drivers:
            return self.drivers[name]
        kind = type(self.resource(name))
        for driver in target_factory.drivers.values():
            # A modem line rises whenever its port is opened, so it never works a switch.
            if issubclass(driver, (PowerProtocol, DigitalOutputProtocol)) and "Serial" not in kind.__name__:
                for key, wanted in driver.bindings.items():
                    if len(driver.bindings) == 1 and {kind, kind.__name__} & (wanted if isinstance(wanted, set) else {wanted}):
                        self.target.set_binding_map({key: name})
                        self.drivers[name] = driver(self.target, name=name)
                        self.target.activate(self.drivers[name])
                        return self.drivers[name]
        raise LookupError(f"{name} is a {kind.__name__}, which is neither power nor a digital output")

    def set(self, name, state):
        driver = self.driver(name)
        if hasattr(driver, "cycle"):
            (driver.on if state == "1" else driver.off)()
        else:
            driver.set(state == "1")
        try:
            return int(driver.get())
        except NotImplementedError:  # as from PDUDaemon
            return "unknown"

    def serial(self, name):
        from labgrid.util.proxy import proxymanager

        port = self.resource(name)
        self.target.await_resources([port])
        if getattr(port, "protocol", None) != "rfc2217":
            raise LookupError(f"{name} is not a serial port that speaks RFC 2217")
        return "{}:{}".format(*proxymanager.get_host_and_port(port))


place, left_on = None, set()
try:
    for line in sys.stdin:
        verb, *words = line.split()
        try:
            place = place or Place(sys.argv[1])
            if verb == "set":
                left_on.add(words[0])
            reply = "ready" if verb == "open" else getattr(place, verb)(*words)
            if verb == "set" and words[1] == "0" and reply != 1:
                left_on.discard(words[0])
        except Exception as error:  # noqa: BLE001 - each driver has errors of its own
            reply = " ".join(f"error {type(error).__name__}: {error}".split())
        print(reply, file=replies, flush=True)
finally:
    # The rig may have been killed.
    for name in left_on:
        try:
            place.set(name, "0")
        except Exception as error:  # noqa: BLE001 - the others must still be tried
            print(f"{name} may still be on: {error}")
    os._exit(0)
