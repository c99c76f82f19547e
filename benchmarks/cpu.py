"""The whole program's CPU and memory, beside a program that only captures and sends.

    python -m benchmarks.cpu [--effect wave] [--leds 300]

Both run at once on the same music, so that a machine whose speed varies treats them alike. Needs
Linux and the packages in tests/system-packages.txt.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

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


def compare(pids: dict[str, int], strips: list[DdpReceiver]) -> None:
    time.sleep(SETTLING_S)
    began, before_s = time.monotonic(), [cpu_s(pid) for pid in pids.values()]
    time.sleep(MEASURED_S)
    shares = []
    for (name, pid), strip, used_s in zip(pids.items(), strips, before_s, strict=True):
        seconds = time.monotonic() - began
        shares.append((cpu_s(pid) - used_s) / seconds)
        fps = len(strip.since(began)[0]) / seconds
        print(f"{name:10} {shares[-1]:.2%} of a core, {resident_mb(pid):.0f} MB, {fps:.1f} fps")
    print(f"{shares[1] / shares[0]:.2f} times the floor")


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the whole program's CPU and memory.")
    parser.add_argument("--effect", default="wave")
    parser.add_argument("--leds", type=int, default=300)
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as folder,
        VirtualMic() as mic,
        DdpReceiver() as floor_strip,
        DdpReceiver() as strip,
    ):
        mic.start()
        config = {"strip": {"leds": arguments.leds}, "effect": arguments.effect}
        config["outputs"] = [strip.output]
        command = [sys.executable, "-c", FLOOR, str(floor_strip.port), str(arguments.leds)]
        floor = subprocess.Popen(command, env=mic.whole_environment)
        program = Program(Path(folder, "run"), ["run"], config, env=mic.whole_environment)
        try:
            with Party(mic):
                compare(
                    {"floor": floor.pid, "beatlight": program.process.pid}, [floor_strip, strip]
                )
        finally:
            program.kill()
            floor.kill()


if __name__ == "__main__":
    main()
