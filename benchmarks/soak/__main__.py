"""Runs a room of three lights on live music for a long time, with a fault every minute.

    python -m benchmarks.soak [--minutes 60]

Needs Linux and the packages in tests/system-packages.txt. Exits 1 if a healthy light misses frames,
if the light drifts off the beat, or if memory, threads or descriptors pile up.
"""

import argparse
import gc
import itertools
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.stats import theilslopes

from benchmarks.soak.faults import FAULTS
from benchmarks.soak.rig import LIGHTS, Rig
from tests.support.party import wave_errors_s
from tests.support.processes import holdings, resident_mb

SETTLING_S = 20
# By this time in its minute a fault is over, and the light must be on the beat again.
RECOVERED_S = 35
# Python's free lists and the allocator's pools fill up at first, and then stop growing. A leak goes
# on, so memory is judged by its trend after this share of the run.
WARM_UP_SHARE = 0.5
MOST_GROWTH_MB_PER_HOUR = 1.0
MOST_DRIFT_MS = 3.0
LONGEST_GAP_MS = 100
HEADER = """\
                                  the longest gap in ms           late
minute  fault                       bar shelf cable whole   waves     (ms)  pictures      MB held"""


class Gap(NamedTuple):
    """A time for which a light got no frame."""

    whole_ms: float
    own_ms: float  # without the time for which the whole machine stood still


class Minute(NamedTuple):
    """What was measured in one minute of the run."""

    gaps: list[Gap]  # the longest of each light while it was healthy
    errors_ms: list[float]
    pictures: int
    resident_mb: float
    holdings: tuple[int, int, int]  # processes, threads and descriptors


def longest_gap(rig: Rig, light: str, since: float) -> Gap:
    """Returns the longest time without a frame, leaving out the light's own outages."""
    times = np.array([*rig.arrivals(light), time.monotonic()])
    starts, ends = times[:-1], times[1:]
    counts = ends > since
    for name, began, ended in rig.outages:
        if name == light:
            counts &= (ends < began) | (starts > ended)
    gaps_ms = 1000 * np.diff(times)[counts]
    paused_ms = 1000 * np.diff(rig.idler.paused_s(times))[counts]
    return Gap(gaps_ms.max(initial=0), (gaps_ms - paused_ms).max(initial=0))


def watch_a_minute(rig: Rig, fault: Callable[[Rig], None], began: float) -> Minute:
    """Causes one fault, waits for the rest of its minute, and returns what was measured."""
    pictures, pid = rig.viewer.pictures, rig.program.process.pid
    fault(rig)
    time.sleep(max(began + 60 - time.monotonic(), 0))
    recovered = began + RECOVERED_S
    errors_ms = 1000 * wave_errors_s(rig.bar, recovered, rig.party.beat_times(recovered))
    gaps = [longest_gap(rig, light, began - 1) for light in LIGHTS]
    rig.forget_old_frames()
    pictures = rig.viewer.pictures - pictures
    return Minute(gaps, errors_ms.tolist(), pictures, resident_mb(pid), holdings(pid))


def soak(count: int) -> tuple[list[Minute], int]:
    """Returns what each minute showed, and the program's exit status."""
    minutes = []
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        rig = Rig(Path(folder), stack)
        stack.callback(lambda: print("The log:", rig.program.stderr, sep="\n"))
        gc.freeze()  # or collecting this process's garbage would hold up the receivers
        time.sleep(SETTLING_S)
        print(HEADER)
        for number, fault in zip(range(1, count + 1), itertools.cycle(FAULTS)):
            minute = watch_a_minute(rig, fault, time.monotonic())
            minutes.append(minute)
            print(
                f"{number:6}  {fault.__name__.replace('_', ' '):25}",
                *(f"{gap.own_ms:5.0f}" for gap in minute.gaps),
                f"{max(gap.whole_ms for gap in minute.gaps):5.0f}",
                f"{len(minute.errors_ms):7} {np.median(minute.errors_ms or np.nan):8.1f}",
                f"{minute.pictures:9} {minute.resident_mb:7.2f}",
                *minute.holdings,
                flush=True,
            )
        return minutes, rig.program.stop()


def judge(minutes: list[Minute]) -> dict[str, bool]:
    """Returns each finding, and whether it is good."""
    sixth = max(len(minutes) // 6, 1)
    early_ms, late_ms = (
        float(np.median(np.concatenate([minute.errors_ms for minute in part])))
        for part in (minutes[:sixth], minutes[-sixth:])
    )
    warm_mb = [minute.resident_mb for minute in minutes[int(WARM_UP_SHARE * len(minutes)) :]]
    growth = 60 * theilslopes(warm_mb).slope  # the median slope, which one step does not move
    whole_ms, own_ms = np.max([gap for minute in minutes for gap in minute.gaps], axis=0)
    gap = f"the longest gap was {own_ms:.0f} ms, or {whole_ms:.0f} ms with the machine's own pauses"
    # Some faults start a thread that then stays, so the count is compared after one of each.
    settled, last = minutes[len(FAULTS) - 1].holdings, minutes[-1].holdings
    drift = f"late by {early_ms:.1f} ms in the first {sixth} min, and {late_ms:.1f} ms in the last"
    return {
        gap: own_ms <= LONGEST_GAP_MS,
        drift: abs(late_ms - early_ms) <= MOST_DRIFT_MS,
        f"warm memory grew by {growth:.2f} MB an hour": growth <= MOST_GROWTH_MB_PER_HOUR,
        f"it held {tuple(settled)}, and in the end {tuple(last)}": all(
            np.less_equal(last, settled)
        ),
        "every minute had waves and pictures": all(it.errors_ms and it.pictures for it in minutes),
    }


def main() -> int:
    parser = argparse.ArgumentParser(description="Soak the live program.")
    parser.add_argument("--minutes", type=int, default=60)
    minutes, status = soak(max(parser.parse_args().minutes, len(FAULTS)))
    findings = judge(minutes) | {f"the exit status was {status}": status == 0}
    for finding, is_good in findings.items():
        print("ok  " if is_good else "FAIL", finding)
    return 0 if all(findings.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
