"""Measures the whole program's CPU and memory, beside a program that only captures and sends.

    python -m benchmarks.cpu [--effect wave] [--leds 300] [--lights 10]

With `--lights` it also runs two rooms of that many: one of lights with a place, and one of lights
with none. No two lights are alike, so each is worked out on its own.

All run at once on the same music, so that a machine whose speed varies treats them alike. Needs
Linux and the packages in tests/system-packages.txt.
"""

import argparse
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from typing import Any

from tests.support.ddp import DdpReceiver
from tests.support.party import Party
from tests.support.processes import cpu_s, resident_mb
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic

SETTLING_S, MEASURED_S = 6, 30
# It throws the sound away, and sends one dark frame 60 times a second.
FLOOR = """
import socket, sys, time, sounddevice
port, leds = map(int, sys.argv[1:])
packet, sender = b"A" + bytes(9 + 3 * min(leds, 480)), socket.socket(type=socket.SOCK_DGRAM)
with sounddevice.RawInputStream(channels=2, latency=0.2, callback=lambda *_: None):
    while sender.sendto(packet, ("127.0.0.1", port)):
        time.sleep(-time.monotonic() % (1 / 60))
"""


def measure(programs: dict[str, tuple[int, DdpReceiver]]) -> dict[str, float]:
    """Takes each program's pid and its first strip. Prints and returns its share of a core."""
    time.sleep(SETTLING_S)
    began, before_s = time.monotonic(), {name: cpu_s(pid) for name, (pid, _) in programs.items()}
    time.sleep(MEASURED_S)
    shares = {}
    for name, (pid, strip) in programs.items():
        seconds = time.monotonic() - began
        shares[name] = (cpu_s(pid) - before_s[name]) / seconds
        fps = len(strip.since(began)[0]) / seconds
        print(f"{name:10} {shares[name]:.2%} of a core, {resident_mb(pid):.0f} MB, {fps:.1f} fps")
    return shares


def room(first: DdpReceiver, count: int, is_placed: bool, stack: ExitStack) -> list[Any]:
    """Returns strips that hang in two rows. Only the first one's frames are read."""
    lights = []
    for number in range(count):
        sink = stack.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        sink.bind(("127.0.0.1", 0))
        port = sink.getsockname()[1] if number else first.port
        x, y = divmod(number, 2)
        place = {"from": [2 * x, y], "to": [2 * x + 1.8, y]} if is_placed else {}
        lights.append(first.output | {"port": port, "brightness": 1 - number / 100} | place)
    return lights


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the whole program's CPU and memory.")
    parser.add_argument("--effect", default="wave")
    parser.add_argument("--leds", type=int, default=300)
    parser.add_argument("--lights", type=int, default=1)
    arguments = parser.parse_args()
    rooms = ["placed", "unplaced"] if arguments.lights > 1 else []
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        mic, strip = stack.enter_context(VirtualMic()), stack.enter_context(DdpReceiver())
        mic.start()
        command = [sys.executable, "-c", FLOOR, str(strip.port), str(arguments.leds)]
        floor = subprocess.Popen(command, env=mic.whole_environment)
        stack.callback(floor.kill)
        programs = {"floor": (floor.pid, strip)}
        for name in "one light", *rooms:
            strip = stack.enter_context(DdpReceiver())
            lights = room(strip, arguments.lights if name in rooms else 1, name == "placed", stack)
            config = {"strip": {"leds": arguments.leds}, "effect": arguments.effect}
            config["lights"] = lights
            program = Program(Path(folder, name), ["run"], config, env=mic.whole_environment)
            stack.callback(program.kill)
            programs[name] = program.process.pid, strip
        with Party(mic):
            shares = measure(programs)
    print(f"One light costs {shares['one light'] / shares['floor']:.2f} times the floor")
    for name in rooms:
        print(f"{arguments.lights} {name} cost {shares[name] / shares['one light']:.2f} times one")


if __name__ == "__main__":
    main()
