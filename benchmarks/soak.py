"""Runs the real program on live music for a long time, watching memory and the light's timing.

    python -m benchmarks.soak [--minutes 30]

Needs Linux and the packages in tests/system-packages.txt. Exits 1 on growth or drift.
"""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import theilslopes

from tests.support.ddp import DdpReceiver
from tests.support.party import Party, wave_errors_s
from tests.support.processes import holdings, resident_mb
from tests.support.program import Program
from tests.support.virtual_mic import VirtualMic

LEDS = 300
SETTLING_S = 20
# Python's free lists and the allocator's pools fill up at first, and then stop growing. A leak goes
# on, so memory is judged by its trend after this share of the run.
WARM_UP_SHARE = 0.5
MOST_GROWTH_MB_PER_HOUR = 1.0
MOST_DRIFT_MS = 3.0


class Minute(NamedTuple):
    errors_ms: list[float]
    fps: float
    resident_mb: float
    holdings: tuple[int, int, int]


def watch_a_minute(pid: int, receiver: DdpReceiver, party: Party) -> Minute:
    began = time.monotonic()
    # As many from each, or a frame that arrives meanwhile would put the rest one frame late.
    old = max(len(receiver.frames) - 100, 0)
    for record in receiver.packets, receiver.frames, receiver.times:
        del record[:old]
    time.sleep(60)
    fps = len(receiver.since(began)[0]) / (time.monotonic() - began)
    errors_ms = 1000 * wave_errors_s(receiver, began, party.beat_times(began))
    return Minute(errors_ms.tolist(), fps, resident_mb(pid), holdings(pid))


def soak(count: int, folder: Path) -> list[Minute]:
    minutes = []
    with VirtualMic() as mic, DdpReceiver() as receiver:
        mic.start()
        config = {"strip": {"leds": LEDS}, "outputs": [receiver.output]}
        words = ["run", "--events", os.devnull]
        program = Program(folder / "run", words, config, env=mic.whole_environment)
        try:
            with Party(mic) as party:
                time.sleep(SETTLING_S)
                print("minute  waves  late ms    fps  resident MB  processes, threads, descriptors")
                for number in range(1, count + 1):
                    minutes.append(minute := watch_a_minute(program.process.pid, receiver, party))
                    print(
                        f"{number:6} {len(minute.errors_ms):6} {np.median(minute.errors_ms):8.1f}"
                        f" {minute.fps:6.1f} {minute.resident_mb:12.2f} ",
                        *minute.holdings,
                        flush=True,
                    )
                print(f"exit status {program.stop()}; log: {program.stderr or 'empty'}")
        finally:
            program.kill()
    return minutes


def main() -> int:
    parser = argparse.ArgumentParser(description="Soak the live program.")
    parser.add_argument("--minutes", type=int, default=30)
    with tempfile.TemporaryDirectory() as folder:
        minutes = soak(max(parser.parse_args().minutes, 6), Path(folder))
    sixth = max(len(minutes) // 6, 1)
    early_ms, late_ms = (
        np.median(np.concatenate([minute.errors_ms for minute in part]))
        for part in (minutes[:sixth], minutes[-sixth:])
    )
    errors_ms = abs(np.concatenate([minute.errors_ms for minute in minutes]))
    warm_mb = [minute.resident_mb for minute in minutes[int(WARM_UP_SHARE * len(minutes)) :]]
    growth = 60 * theilslopes(warm_mb).slope  # the median slope, which one step does not move
    print(f"late by {early_ms:.1f} ms in the first {sixth} min, {late_ms:.1f} ms in the last")
    print("error median {:.1f} ms, p95 {:.1f} ms".format(*np.percentile(errors_ms, [50, 95])))
    print(f"after warming up, memory grew by {growth:.2f} MB an hour")
    is_steady = abs(late_ms - early_ms) <= MOST_DRIFT_MS and growth <= MOST_GROWTH_MB_PER_HOUR
    return 0 if is_steady and minutes[-1].holdings == minutes[0].holdings else 1


if __name__ == "__main__":
    sys.exit(main())
