"""Runs the Windows archive under Wine: check.py WINDOWS_ZIP LINUX_PROGRAM [CHECK ...]

It needs Wine, MinGW, socat and pgrep. The Linux program serves the benches, and audits the reports.
All sockets are on loopback.
"""

import contextlib
import json
import os
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
LINUX = [str(Path(sys.argv[2]).resolve())]
WINDOWS = ["wine", "gmdss-rig.exe"]


def run(program, line, code=0, says=""):
    words = [*program, *line.split()]
    done = subprocess.run(words, check=False, stdin=subprocess.DEVNULL, capture_output=True, timeout=900)
    said = (done.stdout + done.stderr).decode(errors="replace")
    assert done.returncode == code and says in said, f"{line} ended with {done.returncode}:\n{said}"
    return done.stdout.decode()


@contextlib.contextmanager
def started(words):
    process = subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    try:
        yield process
    finally:
        process.terminate()
        process.wait()


def wait_for(holds):
    deadline = time.monotonic() + 300
    while not holds():
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.2)


def free_port(kind=socket.SOCK_STREAM):
    with socket.socket(type=kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def runs():
    line = "run --rig virtual-vhf --req M.493-modulation --out résultats"
    run(WINDOWS, f"{line} --fault tone-error", 1, "B tone")
    run(WINDOWS, line, 0, "PASS")
    run(WINDOWS, "diff résultats/earlier/1 résultats", 0, "fail -> pass")
    run(LINUX, "run --rig virtual-vhf --req M.493-modulation --out from-linux")
    for program in WINDOWS, LINUX:
        for folder in "résultats", "from-linux":
            run(program, f"verify {folder}")
            run(program, f"replay {folder} --out again", 0, "Every verdict is the stored one")
    run(WINDOWS, "run --req M.493-modulation --out several", 0, "virtual-mob")


def analyze():
    run(LINUX, "run --rig virtual-epirb --req MSC.471-A.3.4 --out beacon")
    line = "analyze beacon/evidence/samples/000001.sigmf-meta --json"
    ours, theirs = (json.loads(run(program, line).splitlines()[0]) for program in (WINDOWS, LINUX))
    assert ours["valid"] and ours["signal"] == theirs["signal"] and ours["fields"] == theirs["fields"], ours


def survey():
    run(WINDOWS, "init --shipped suite")
    files = "--ship suite/rigs/ships/example.yaml --answers suite/rigs/answers/ship.yaml"
    run(WINDOWS, f"survey --rig virtual-ship {files} --out survey --item vhf --fault 2-khz-off@vhf", 1, "Deficiency")
    run(WINDOWS, "survey --out survey --item vhf --item epirb", 3, "found and put right")
    run(WINDOWS, "survey --out survey --skip ais --skip ais-2", 3, "Record to sign")
    run(WINDOWS, "survey --out survey --item ais-sart", 3, "Record to sign")
    for program in WINDOWS, LINUX:
        run(program, "verify survey")


def campaign():
    run(WINDOWS, "campaign new approval --plan mob")
    run(WINDOWS, "campaign run approval --rig virtual-mob --req MOB-test-call")
    for program in WINDOWS, LINUX:
        run(program, "verify approval")


def station():
    """It is started with no arguments, as Explorer starts it."""
    with started(WINDOWS) as process:
        origin, token = re.search(r"(http://127.0.0.1:\d+)/\?token=(\w+)", process.stdout.readline().decode()).groups()
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def call(route, body=None):
            headers = {"Authorization": f"Bearer {token}"}
            return direct.open(urllib.request.Request(origin + route, body and json.dumps(body).encode(), headers)).read()

        assert b"gmdss-rig station" in call("/") and b"Glossary" in call(f"/t/{token}/manual/docs/glossary.html")
        call("/api/runs", {"rig": "virtual-vhf", "req": ["M.493-modulation"], "contained": True})
        wait_for(lambda: list(Path("reports").glob("*/manifest.sha256")))
        name = next(Path("reports").glob("*/report.html")).parent.name
        assert name.encode() in call("/api/reports") and b"PASS" in call(f"/t/{token}/reports/{name}/report.html").upper()


def bench():
    """The relays are behind TCP. NMEA goes out by UDP to a port on which nobody listens."""
    with started([*LINUX, "simulate", "--rig", "virtual-vhf", "--out", "served.yaml"]):
        wait_for(lambda: Path("served.yaml").exists())
        text, port = Path("served.yaml").read_text(), free_port()
        board = re.search(r"lcus: \{ port: (\S+) }", text)
        text = text.replace(board[0], f'lcus: {{ address: "127.0.0.1:{port}" }}')
        listen, send = (f'"127.0.0.1:{free_port(socket.SOCK_DGRAM)}"' for _ in range(2))
        text = re.sub(r"serial: \{ port: .*", f"udp: {{ listen: {listen}, send: {send} }}", text)
        Path("bench.yaml").write_text(re.sub(r"dsc_source:\n(  .*\n)*", "", text), newline="\r\n")
        Path("own.feature").write_text(FEATURE, newline="\r\n")
        with started(["socat", f"TCP-LISTEN:{port},bind=127.0.0.1,reuseaddr,fork", f"{board[1]},raw,echo=0"]):
            time.sleep(1)
            run(WINDOWS, "run --rig bench.yaml --contained --features own.feature --out bench", 0, "was idle")
            assert " > $" in Path("bench/evidence/nmea.log").read_text()
            run(WINDOWS, "safe --rig bench.yaml")


FEATURE = """@dsc
Feature: On loopback sockets
  Scenario: A short press sends nothing, and a long one sends an alert
    Given the radio is on and ready
    And the distress button can be reached
    And it is fed a position, if it can be
    When the distress button is held for 1 second
    Then nothing is transmitted on its DSC channels for 5 seconds
    When the distress button is held for 6 seconds
    Then a distress attempt is received within 20 seconds
"""


def is_running(name):
    """Wine 8's own `tasklist` lists nothing, so Linux is asked. A process that has ended does not count."""
    words = ["pgrep", "--runstates", "D,R,S", "--exact", name]
    return subprocess.run(words, check=False, capture_output=True).returncode == 0


def text_mode():
    subprocess.run(["x86_64-w64-mingw32-gcc", "-o", "text_mode.exe", HERE / "text_mode.c"], check=True)
    receiver = '{ program: { command: [text_mode.exe, "{centre_hz}"], sample_rate: 240000, format: cu8 } }'
    Path("piped.yaml").write_text(f"format: 1\nname: Piped\nunit: {{ kind: epirb }}\nreceivers:\n  main: {receiver}\n")
    run(WINDOWS, "check --rig piped.yaml", 4, "text mode")
    time.sleep(2)
    assert not is_running("text_mode.exe"), "the program outlived the rig"
    # The same look must find a program that does run.
    with started(["wine", "text_mode.exe"]):
        wait_for(lambda: is_running("text_mode.exe"))


def main():
    checks = [runs, analyze, survey, campaign, station, bench, text_mode]
    failures = 0
    with tempfile.TemporaryDirectory() as scratch:
        zipfile.ZipFile(sys.argv[1]).extractall(scratch)
        os.chdir(next(Path(scratch).iterdir()))
        prefix = Path(scratch, "wine")
        # Wine is to fetch nothing, and to open no browser.
        overrides = "mscoree,mshtml=;winebrowser.exe,winemenubuilder.exe="
        os.environ.update(WINEPREFIX=str(prefix), WINEDEBUG="-all", WINEDLLOVERRIDES=overrides, LC_ALL="C.UTF-8")
        subprocess.run(["wine", "wineboot", "--init"], check=True, capture_output=True)
        library = prefix / "drive_c/windows/system32/bcryptprimitives.dll"
        if not library.exists():
            subprocess.run(["x86_64-w64-mingw32-gcc", "-shared", "-o", library, HERE / "bcryptprimitives.c"], check=True)
        for check in checks:
            if check.__name__ in (sys.argv[3:] or [check.__name__]):
                try:
                    check()
                    print("pass", check.__name__, flush=True)
                except (AssertionError, OSError) as failure:
                    print("FAIL", check.__name__, failure, flush=True)
                    failures += 1
        subprocess.run(["wineserver", "--kill"], check=False)
    return failures


if __name__ == "__main__":
    sys.exit(main())
